import { MacroblockState, createMacroblocks, storeMotion } from '@framemend/bitstream-model';
import { landscape, yuv } from '../../../tools/testing/scenes.js';

export const [WIDTH, HEIGHT] = [160, 96];
export const WHOLE = { x: 0, y: 0, width: WIDTH, height: HEIGHT };
export const land = landscape();

/** The land in frame `n` of a pan of (dx, dy) samples a frame. */
export const panned =
  (n, dx, dy = 0) =>
  (x, y) =>
    land(x + n * dx, y + n * dy);

/**
 * Frame `n`. With `motion`, in samples, it is predicted from the frame before. `damaged(mbX, mbY)` marks macroblocks
 * that inherit damage, or in a lost picture all are concealed. Those are expected to have a mean squared `error`.
 */
export function frame(n, type, shade, { motion, damaged = () => type === 'lost', error = 300 } = {}) {
  const macroblocks = createMacroblocks(WIDTH / 16, HEIGHT / 16, [{ time: 2 * n - 2, view: 0 }]);
  macroblocks.qp.fill(26);
  if (motion) storeMotion(macroblocks, WHOLE, { reference: 0, x: 4 * motion[0], y: 4 * motion[1] });
  macroblocks.expectedError.forEach((_, cell) => {
    const [mbX, mbY] = [(cell % (WIDTH / 8)) >> 1, Math.floor(cell / (WIDTH / 8)) >> 1];
    if (!damaged(mbX, mbY)) return;
    macroblocks.expectedError[cell] = error;
    if (type === 'lost') macroblocks.state[mbY * macroblocks.width + mbX] = MacroblockState.concealed;
    else macroblocks.inherited[mbY * macroblocks.width + mbX] = 255;
  });
  return { time: 2 * n, view: 0, type, planes: yuv(WIDTH, HEIGHT, shade), macroblocks };
}

/** The root mean square error of a plane, away from the picture's edges. */
export function errorOf({ planes }, shade, plane = 0) {
  const { data, width, height } = yuv(WIDTH, HEIGHT, shade)[plane];
  const margin = plane ? 12 : 24;
  const inside = [...data.keys()].filter(
    (at) => Math.min(at % width, width - 1 - (at % width), at / width, height - at / width) >= margin,
  );
  return Math.sqrt(inside.reduce((sum, at) => sum + (planes[plane].data[at] - data[at]) ** 2, 0) / inside.length);
}
