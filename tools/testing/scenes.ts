// Small built scenes whose true content and vectors are known, for the tests of strategies.
import { createPlane, createScene, motionAt, storeMotion } from '@framemend/bitstream-model';
import type { Hole, Motion, PictureType, Plane } from '@framemend/bitstream-model';

export type Shade = (x: number, y: number) => number;

export function paint(width: number, height: number, shade: Shade) {
  const data = Uint8ClampedArray.from({ length: width * height }, (_, i) => shade(i % width, Math.floor(i / width)));
  return createPlane(width, height, new Uint8Array(data.buffer));
}

/** Y, U and V. The chroma planes show the same shade at half the size. */
export function yuv(width: number, height: number, shade: Shade) {
  const chroma = () => paint(width / 2, height / 2, (x, y) => shade(2 * x, 2 * y));
  return [paint(width, height, shade), chroma(), chroma()];
}

/** A loss mask drawn as rows of text, in which `x` is a lost macroblock. */
export function mask(...rows: string[]) {
  return { width: rows[0].length * 16, height: rows.length * 16, lost: [...rows.join('')].map((c) => c === 'x') };
}

export const CENTRE = mask('...', '.x.', '...');

export interface Reference {
  shade: Shade;
  time?: number;
  view?: number;
}

/** A scene that shows `shade`, with its lost macroblocks blacked out. */
export function sceneOf(shade: Shade, loss = CENTRE, references: Reference[] = [], type?: PictureType) {
  const { width, height, lost } = loss;
  const damaged: Shade = (x, y) => (lost[(y >> 4) * (width / 16) + (x >> 4)] ? 0 : shade(x, y));
  return createScene({
    planes: yuv(width, height, damaged),
    lost,
    type,
    references: references.map((reference) => ({ ...reference, planes: yuv(width, height, reference.shade) })),
  });
}

/** The hole at macroblock (1, 1) of `sceneOf`. */
export function holeOf(...scene: Parameters<typeof sceneOf>): Hole {
  return { scene: sceneOf(...scene), mbX: 1, mbY: 1 };
}

/** The samples of a square of a plane. */
export function samples({ data, stride }: Plane, x: number, y: number, size: number) {
  return Array.from({ length: size * size }, (_, i) => data[(y + Math.floor(i / size)) * stride + x + (i % size)]);
}

/** How far each sample of a hole is from `shade`. */
export function errors({ scene, mbX, mbY }: Hole, shade: Shade, plane = 0) {
  const { width, height } = scene.picture.planes[0];
  const size = plane ? 8 : 16;
  const truth = samples(yuv(width, height, shade)[plane], mbX * size, mbY * size, size);
  return samples(scene.picture.planes[plane], mbX * size, mbY * size, size).map((got, i) => Math.abs(got - truth[i]));
}

export const worstError = (hole: Hole, shade: Shade, plane = 0) => Math.max(...errors(hole, shade, plane));

/** The twelve neighbours of a macroblock, by their numbers, as they lie around it. */
const RING = [
  [0, 5, 4, 3],
  [6, -1, -1, 11],
  [7, -1, -1, 10],
  [1, 8, 9, 2],
].flat();

export const ALL_NEIGHBOURS = RING.filter((n) => n >= 0);

/** Makes some neighbours of a hole inter blocks. */
export function predict(
  hole: Hole,
  neighbours: number[],
  motion: Motion,
  { residual = false, list = 0 as 0 | 1 } = {},
) {
  const { macroblocks } = hole.scene.picture;
  for (const place of neighbours.map((n) => RING.indexOf(n))) {
    const x = hole.mbX * 16 + (place % 4) * 8 - 8;
    const y = hole.mbY * 16 + (place >> 2) * 8 - 8;
    storeMotion(macroblocks, { x, y, width: 8, height: 8 }, motion, list);
    if (residual) macroblocks.residual[(y >> 4) * macroblocks.width + (x >> 4)] |= 1 << ((y & 8) / 4 + (x & 8) / 8);
  }
}

/** What the four 8x8 blocks of a hole are recorded as predicted from, in raster order. */
export function motionsOf({ scene, mbX, mbY }: Hole, list: 0 | 1 = 0) {
  const { macroblocks } = scene.picture;
  return [0, 1, 2, 3].map((n) => motionAt(macroblocks, mbX * 16 + (n & 1) * 8, mbY * 16 + (n >> 1) * 8, list));
}

/** A strategy's default settings, with some changed. */
export function settings(plugin: { parameters: Record<string, { default: unknown }> }, changes = {}): never {
  const defaults = Object.entries(plugin.parameters).map(([name, parameter]) => [name, parameter.default]);
  return { ...Object.fromEntries(defaults), ...changes } as never;
}

/**
 * A texture that does not repeat, and does not change across the borders of macroblock (1, 1). The true vector of that
 * macroblock, or of a part of it, therefore has a boundary SAD of 0.
 */
export const texture: Shade = (x, y) => {
  const [u, v] = [x, y].map((t) => t - Number(t >= 16) - Number(t >= 32));
  return (
    128 +
    40 * Math.sin(0.5 * u + 0.006 * u * v) +
    40 * Math.sin(0.43 * v + 0.005 * u * u) +
    20 * Math.sin(0.9 * (u - v))
  );
};

/** A picture in which `texture` is found by the vector (4 dx, 4 dy). */
export function moved(dx: number, dy: number): Shade {
  return (x, y) => texture(x - dx, y - dy);
}

function hash(x: number, y: number, seed: number) {
  const mixed = Math.imul(x + 99, 0x9e3779b1) ^ Math.imul(y + 99 * seed, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 24;
}

/** Smooth noise at two scales: it never repeats, and cannot be guessed from its surroundings. */
export const landscape =
  (seed = 1): Shade =>
  (x, y) => {
    const layer = (size: number) => {
      const [u, v] = [x / size, y / size];
      const [i, j] = [Math.floor(u), Math.floor(v)];
      const row = (k: number) => hash(i, k, seed) * (i + 1 - u) + hash(i + 1, k, seed) * (u - i);
      return row(j) * (j + 1 - v) + row(j + 1) * (v - j);
    };
    return 10 + 0.5 * layer(13) + 0.3 * layer(4);
  };
