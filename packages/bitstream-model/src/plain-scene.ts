import { MB_SIZE, MacroblockState, createMacroblocks } from './macroblocks.js';
import type { PictureId } from './macroblocks.js';
import type { Picture } from './picture.js';
import { copyPlane, createPlane, cropPlane } from './plane.js';
import type { Plane } from './plane.js';
import type { PictureType, Scene } from './scene.js';

/** An image as plain arrays: Y alone, or Y, U and V in 4:2:0. It may have any size. */
export interface PlainPicture extends Partial<PictureId> {
  readonly planes: readonly Plane[];
}

/** A damaged image, and the images that may help to repair it. */
export interface PlainScene extends PlainPicture {
  /** An entry per 16x16 block in raster order, part blocks at the edges included: non-zero or true if it is lost. */
  readonly lost: ArrayLike<number | boolean>;
  /** Of the same size. Unless they say otherwise they are of the same view, and each a frame earlier than the last. */
  readonly references?: readonly PlainPicture[];
  /** By default `lost` if every block is, else `P` with references and `I` without. */
  readonly type?: PictureType;
}

const FRAME_TIME = 2;

/** A copy of `plane`, grown by repeating its last column and row. */
function padded(plane: Plane, width: number, height: number): Plane {
  const copy = createPlane(width, height);
  const { data } = copy;
  copyPlane(plane, copy);
  for (let row = 0; row < plane.height * width; row += width) {
    data.fill(data[row + plane.width - 1], row + plane.width, row + width);
  }
  for (let y = plane.height; y < height; y++) data.copyWithin(y * width, (y - 1) * width, y * width);
  return copy;
}

function checkPlanes(planes: readonly Plane[], like: readonly Plane[]): void {
  if (planes.length !== like.length)
    throw new RangeError(`a reference has ${planes.length} planes, not ${like.length}`);
  planes.forEach((plane, index) => {
    const [width, height] = [like[0].width, like[0].height].map((size) => (index ? Math.ceil(size / 2) : size));
    if (plane.width !== width || plane.height !== height) {
      throw new RangeError(`plane ${index} is ${plane.width}x${plane.height}, not ${width}x${height}`);
    }
  });
}

function toPicture(planes: readonly Plane[], id: PictureId, targets: readonly PictureId[]): Picture {
  const width = Math.ceil(planes[0].width / MB_SIZE);
  const height = Math.ceil(planes[0].height / MB_SIZE);
  const grown = planes.map((plane, index) => {
    const size = index ? MB_SIZE / 2 : MB_SIZE;
    return padded(plane, width * size, height * size);
  });
  return { ...id, planes: grown, macroblocks: createMacroblocks(width, height, targets) };
}

/**
 * A scene made from copies of plain images, for using a strategy without a decoder. Every received block is intra
 * until `storeMotion` says otherwise. `visiblePlanes` gives the result.
 */
export function createScene({ planes, lost, references = [], type, time = 0, view = 0 }: PlainScene): Scene {
  if (planes.length !== 1 && planes.length !== 3)
    throw new RangeError(`an image has 1 or 3 planes, not ${planes.length}`);
  for (const image of [{ planes }, ...references]) checkPlanes(image.planes, planes);
  const targets = references.map((reference, index) => ({
    time: reference.time ?? time - FRAME_TIME * (index + 1),
    view: reference.view ?? view,
  }));
  const picture = toPicture(planes, { time, view }, targets);
  const { state, width, height } = picture.macroblocks;
  if (lost.length !== state.length) {
    throw new RangeError(`the loss mask needs ${width}x${height} entries, one per 16x16 block, not ${lost.length}`);
  }
  for (let address = 0; address < state.length; address++) if (lost[address]) state[address] = MacroblockState.lost;
  const codedType = references.length > 0 ? 'P' : 'I';
  return {
    picture,
    type: type ?? (state.includes(MacroblockState.received) ? codedType : 'lost'),
    references: references.map((reference, index) => toPicture(reference.planes, targets[index], [])),
    upcoming: [],
    visible: { x: 0, y: 0, width: planes[0].width, height: planes[0].height },
  };
}

/** The shown part of each plane of a scene's picture. They share its samples. */
export function visiblePlanes({ picture, visible }: Scene): Plane[] {
  const { x, y, width, height } = visible;
  const chroma = { x: x >> 1, y: y >> 1, width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  return picture.planes.map((plane, index) => cropPlane(plane, index ? chroma : visible));
}
