import { createMacroblocks, createScene, storeMotion } from '@framemend/bitstream-model';
import { applyStrategy } from '@framemend/registry';
import { mask, yuv } from '../../../tools/testing/scenes.js';

export { landscape } from '../../../tools/testing/scenes.js';
export const ROW = mask('......', '......', 'xxxxxx', '......', '......');
export const EVERYTHING = mask(...Array(5).fill('xxxxxx'));
const { width, height } = ROW;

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
