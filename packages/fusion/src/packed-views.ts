import { MB_SIZE, MacroblockState, clonePlane, copyPlane, cropPlane } from '@framemend/bitstream-model';
import type { Picture, Plane, Rectangle, Scene } from '@framemend/bitstream-model';

/** The two views' areas, in luma samples. */
function halvesOf({ visible, packing }: Scene): [Rectangle, Rectangle] {
  const width = packing === 'sbs' ? (visible.width >> 2) * 2 : visible.width;
  const height = packing === 'sbs' ? visible.height : (visible.height >> 2) * 2;
  const first = { ...visible, width, height };
  return [first, packing === 'sbs' ? { ...first, x: first.x + width } : { ...first, y: first.y + height }];
}

/** The column and the row of macroblocks at which the second view begins; 0 unless an edge of theirs parts the views. */
export function seamOf(scene: Scene): [column: number, row: number] {
  const [, { x, y }] = halvesOf(scene);
  const edgeAt = (place: number): number => (place % MB_SIZE === 0 ? place / MB_SIZE : 0);
  return [scene.packing === 'sbs' ? edgeAt(x) : 0, scene.packing === 'tb' ? edgeAt(y) : 0];
}

function areaIn(plane: Plane, index: number, { x, y, width, height }: Rectangle): Plane {
  const shift = index ? 1 : 0;
  return cropPlane(plane, { x: x >> shift, y: y >> shift, width: width >> shift, height: height >> shift });
}

/** A copy of the damaged picture's planes, with the anchor's samples in place of the holes' noise. */
function withoutNoise({ planes, macroblocks }: Picture, anchor: Picture): Plane[] {
  const copies = planes.map(clonePlane);
  macroblocks.state.forEach((state, address) => {
    if (state !== MacroblockState.lost) return;
    const x = (address % macroblocks.width) * MB_SIZE;
    const hole = { x, y: Math.floor(address / macroblocks.width) * MB_SIZE, width: MB_SIZE, height: MB_SIZE };
    copies.forEach((copy, index) => copyPlane(areaIn(anchor.planes[index], index, hole), areaIn(copy, index, hole)));
  });
  return copies;
}

/** Exchanges the entries of the two halves, for an array with `perBlock` entries for each square of `size` samples. */
function swapEntries<Entries extends Uint8Array | Int8Array | Int16Array | Float32Array>(
  entries: Entries,
  columns: number,
  size: number,
  perBlock: number,
  [first, second]: readonly Rectangle[],
): Entries {
  const swapped = entries.slice() as Entries;
  const offsetOf = ({ x, y }: Rectangle): number => (Math.round(y / size) * columns + Math.round(x / size)) * perBlock;
  const length = Math.floor(first.width / size) * perBlock;
  for (let row = 0; row < Math.floor(first.height / size); row++) {
    const [a, b] = [first, second].map((half) => offsetOf(half) + row * columns * perBlock);
    swapped.set(entries.subarray(b, b + length), a);
    swapped.set(entries.subarray(a, a + length), b);
  }
  return swapped;
}

function swapHalves(picture: Picture, planes: readonly Plane[], halves: readonly Rectangle[]): Picture {
  const { macroblocks } = picture;
  const { width, state, inherited, streak, expectedError, reference, vectors } = macroblocks;
  const swappedPlanes = planes.map((plane, index) => {
    const copy = clonePlane(plane);
    halves.forEach((half, view) => copyPlane(areaIn(plane, index, half), areaIn(copy, index, halves[1 - view])));
    return copy;
  });
  const perBlock = <Entries extends Int8Array | Int16Array>(entries: Entries, count: number): Entries =>
    swapEntries(entries, width * 4, 4, count, halves);
  return {
    ...picture,
    planes: swappedPlanes,
    macroblocks: {
      ...macroblocks,
      state: swapEntries(state, width, MB_SIZE, 1, halves),
      inherited: swapEntries(inherited, width, MB_SIZE, 1, halves),
      streak: streak && swapEntries(streak, width, MB_SIZE, 1, halves),
      expectedError: expectedError && swapEntries(expectedError, 2 * width, MB_SIZE / 2, 1, halves),
      reference: [perBlock(reference[0], 1), perBlock(reference[1], 1)],
      vectors: [perBlock(vectors[0], 2), perBlock(vectors[1], 2)],
    },
  };
}

/** For a picture that holds both views: copies of it and of its anchor in which they have changed places. */
export function swapViews(scene: Scene, anchor: Picture): { other: Picture; otherAnchor: Picture } {
  const halves = halvesOf(scene);
  return {
    other: swapHalves(scene.picture, withoutNoise(scene.picture, anchor), halves),
    otherAnchor: swapHalves(anchor, anchor.planes, halves),
  };
}
