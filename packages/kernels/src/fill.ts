// The two plainest ways to fill a hole. Several strategies build on them.
import { Side, checkScene, holeArea, macroblockSize, storeMotion } from '@framemend/bitstream-model';
import type { Hole, Plane } from '@framemend/bitstream-model';

const MID_GREY = 128;

function averageBorders({ data, stride }: Plane, origin: number, size: number, sides: number): void {
  // A missing side gets no weight, and is read inside the hole to keep the read within the plane.
  const top = sides & Side.top ? 1 : 0;
  const right = sides & Side.right ? 1 : 0;
  const bottom = sides & Side.bottom ? 1 : 0;
  const left = sides & Side.left ? 1 : 0;
  const above = origin - top * stride;
  const below = origin + bottom * size * stride;
  for (let y = 0, row = origin; y < size; y++, row += stride) {
    const topWeight = top * (size - y);
    const bottomWeight = bottom * (y + 1);
    const leftSample = left * data[row - left];
    const rightSample = right * data[row + right * size];
    let across = size * leftSample + rightSample;
    let total = topWeight + bottomWeight + size * left + right;
    for (let x = 0; x < size; x++) {
      const sum = topWeight * data[above + x] + bottomWeight * data[below + x] + across;
      data[row + x] = (sum + (total >> 1)) / total;
      across += rightSample - leftSample;
      total += right - left;
    }
  }
}

/**
 * Fills a hole in plane `index`. Each sample is the mean of the border samples in its row and column, each weighted by
 * the distance to the opposite border. Only `sides` (a mask of `Side`) are read; with none the hole turns grey.
 */
export function fillFromBorders({ scene, mbX, mbY }: Hole, index: number, sides: number): void {
  checkScene(scene);
  const plane = scene.picture.planes[index];
  const size = macroblockSize(index);
  const origin = (mbY * plane.stride + mbX) * size;
  if (sides !== 0) averageBorders(plane, origin, size, sides);
  else
    for (let y = 0; y < size; y++)
      plane.data.fill(MID_GREY, origin + y * plane.stride, origin + y * plane.stride + size);
}

/** Fills a hole in every plane with the samples at the same place in `scene.references[reference]`, and records that. */
export function fillFromPicture(hole: Hole, reference: number): void {
  const { scene, mbX, mbY } = hole;
  checkScene(scene);
  const { planes, macroblocks } = scene.picture;
  for (let index = 0; index < planes.length; index++) {
    const { data, stride } = planes[index];
    const { data: source, stride: sourceStride } = scene.references[reference].planes[index];
    const size = macroblockSize(index);
    for (let y = mbY * size, end = y + size; y < end; y++) {
      const to = y * stride + mbX * size;
      const from = y * sourceStride + mbX * size;
      for (let x = 0; x < size; x++) data[to + x] = source[from + x];
    }
  }
  storeMotion(macroblocks, holeArea(hole), { reference, x: 0, y: 0 });
}
