// Prediction of a block from a reference plane with no padding: samples beyond its edges repeat the edge (8-228).
// Loads may run up to 32 bytes past a row, so planes need that much readable memory after them.
import { copyBlock } from './blocks';
import { interpolateChroma8, interpolateChromaNarrow } from './chroma-interpolation';
import { interpolateStrip } from './luma-interpolation';
import { clamp } from './simd';

const WINDOW_STRIDE: usize = 32;
const WINDOW = memory.data(21 * 32 + 16, 16);
const NARROW = memory.data(16 * 8, 16);

/** Copies 16 columns from (x, y) on into the window, repeating the plane's edges. */
function extendEdges(to: usize, plane: usize, stride: usize, width: i32, height: i32, x: i32, y: i32, rows: i32): void {
  const first = clamp(x, 0, max(width - 16, 0));
  const wanted = i8x16.add(
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
    i8x16.splat(<i8>clamp(x - first, -16, 16)),
  );
  const columns = i8x16.min_s(i8x16.max_s(wanted, i8x16.splat(0)), i8x16.splat(<i8>(min(width, 16) - 1)));
  for (let row = 0; row < rows; row++, to += WINDOW_STRIDE) {
    v128.store(to, i8x16.swizzle(v128.load(plane + <usize>clamp(y + row, 0, height - 1) * stride + first), columns));
  }
}

/**
 * Predicts `width` (4, 8 or 16) by `height` luma samples. (qx, qy) is the block's position in the reference plane in
 * quarter samples: four times its own position plus its vector.
 */
export function predictLuma(
  to: usize,
  toStride: usize,
  plane: usize,
  stride: usize,
  planeWidth: i32,
  planeHeight: i32,
  qx: i32,
  qy: i32,
  width: i32,
  height: i32,
): void {
  const x = qx >> 2;
  const y = qy >> 2;
  const xFrac = qx & 3;
  const yFrac = qy & 3;
  const xMargin = xFrac ? 3 : 0;
  const yMargin = yFrac ? 3 : 0;
  let from = plane + <usize>y * stride + x;
  if (((x - xMargin) | (y - yMargin) | (planeWidth - x - width - xMargin) | (planeHeight - y - height - yMargin)) < 0) {
    extendEdges(WINDOW, plane, stride, planeWidth, planeHeight, x - 2, y - 2, height + 5);
    if (width === 16) extendEdges(WINDOW + 16, plane, stride, planeWidth, planeHeight, x + 14, y - 2, height + 5);
    from = WINDOW + 2 * WINDOW_STRIDE + 2;
    stride = WINDOW_STRIDE;
  }
  if ((xFrac | yFrac) === 0) {
    copyBlock(to, toStride, from, stride, width, height);
  } else if (width === 4) {
    interpolateStrip(NARROW, 8, from, stride, height, xFrac, yFrac);
    copyBlock(to, toStride, NARROW, 8, 4, height);
  } else {
    interpolateStrip(to, toStride, from, stride, height, xFrac, yFrac);
    if (width === 16) interpolateStrip(to + 8, toStride, from + 8, stride, height, xFrac, yFrac);
  }
}

/**
 * Predicts `width` (2, 4 or 8) by `height` samples of Cb and of Cr, which lies `toCr` and `planeCr` bytes after Cb.
 * (ex, ey) is the block's position in the reference planes in eighth samples, numerically the same as for luma.
 */
export function predictChroma(
  to: usize,
  toCr: usize,
  toStride: usize,
  plane: usize,
  planeCr: usize,
  stride: usize,
  planeWidth: i32,
  planeHeight: i32,
  ex: i32,
  ey: i32,
  width: i32,
  height: i32,
): void {
  const x = ex >> 3;
  const y = ey >> 3;
  const xFrac = ex & 7;
  const yFrac = ey & 7;
  let from = plane + <usize>y * stride + x;
  if ((x | y | (planeWidth - x - width - i32(xFrac !== 0)) | (planeHeight - y - height - i32(yFrac !== 0))) < 0) {
    extendEdges(WINDOW, plane, stride, planeWidth, planeHeight, x, y, height + 1);
    extendEdges(WINDOW + 16, plane + planeCr, stride, planeWidth, planeHeight, x, y, height + 1);
    from = WINDOW;
    planeCr = 16;
    stride = WINDOW_STRIDE;
  }
  if ((xFrac | yFrac) === 0) {
    copyBlock(to, toStride, from, stride, width, height);
    copyBlock(to + toCr, toStride, from + planeCr, stride, width, height);
  } else if (width === 8) {
    interpolateChroma8(to, toCr, toStride, from, planeCr, stride, height, xFrac, yFrac);
  } else {
    interpolateChromaNarrow(to, toCr, toStride, from, planeCr, stride, width, height, xFrac, yFrac);
  }
}
