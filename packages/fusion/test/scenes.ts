import { createMacroblocks, createScene, storeMotion } from '@framemend/bitstream-model';
import { applyStrategy } from '@framemend/registry';
import { mask, yuv } from '../../../tools/testing/scenes.js';

export const ROW = mask('......', '......', 'xxxxxx', '......', '......');
export const EVERYTHING = mask(...Array(5).fill('xxxxxx'));
const { width, height } = ROW;

function hash(x, y, seed) {
  const mixed = Math.imul(x + 99, 0x9e3779b1) ^ Math.imul(y + 99 * seed, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 24;
}

/** Smooth noise at two scales: it never repeats, and cannot be guessed from its surroundings. */
export const landscape =
  (seed = 1) =>
  (x, y) => {
    const layer = (size) => {
      const [u, v] = [x / size, y / size];
      const [i, j] = [Math.floor(u), Math.floor(v)];
      const row = (k) => hash(i, k, seed) * (i + 1 - u) + hash(i + 1, k, seed) * (u - i);
      return row(j) * (j + 1 - v) + row(j + 1) * (v - j);
    };
    return 10 + 0.5 * layer(13) + 0.3 * layer(4);
  };

/** A picture in which `shade` is found by the vector (4 dx, 4 dy). */
export const shifted = (shade, dx, dy) => (x, y) => shade(x - dx, y - dy);

/** Vectors for a whole picture: one `[target, dx, dy]`, in samples, for each list. */
export function coded(...lists) {
  const macroblocks = createMacroblocks(
    width / 16,
    height / 16,
    lists.map(([target]) => target),
  );
  lists.forEach(([, dx, dy], list) =>
    storeMotion(macroblocks, { x: 0, y: 0, width, height }, { reference: list, x: 4 * dx, y: 4 * dy }, list),
  );
  return macroblocks;
}

/** A scene at time 0 that shows `shade`. A reference has a `shade`, and may have `time`, `view` and `macroblocks`. */
export function build(shade, { lost }, references = [], rest = {}) {
  const damaged = (x, y) => (lost[(y >> 4) * (width / 16) + (x >> 4)] ? (rest.noise ?? 0) : shade(x, y));
  const scene = createScene({
    planes: yuv(width, height, damaged),
    lost,
    references: references.map((each) => ({ ...each, planes: yuv(width, height, each.shade) })),
  });
  const withVectors = scene.references.map((each, index) => ({
    ...each,
    macroblocks: references[index].macroblocks ?? each.macroblocks,
  }));
  return { ...scene, references: withVectors, ...rest };
}

/** Conceals, and returns the root mean square error in a plane of the third row's middle four macroblocks. */
export function errorOf(strategy, scene, shade, settings = {}, plane = 0) {
  applyStrategy(strategy, scene, settings);
  const { data, stride } = scene.picture.planes[plane];
  const truth = yuv(width, height, shade)[plane].data;
  const size = plane ? 8 : 16;
  let sum = 0;
  for (let y = 2 * size; y < 3 * size; y++) {
    for (let x = size; x < 5 * size; x++) sum += (data[y * stride + x] - truth[y * stride + x]) ** 2;
  }
  return Math.sqrt(sum / (4 * size * size));
}
