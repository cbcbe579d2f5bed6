// Copies and blends of blocks that are 2, 4, 8 or 16 samples wide and an even number high.
import { store8 } from './simd';

/** Stores the first `width` bytes. */
@inline
export function storeRow(to: usize, bytes: v128, width: i32): void {
  if (width === 16) v128.store(to, bytes);
  else if (width === 8) store8(to, bytes);
  else if (width === 4) v128.store32_lane(to, bytes, 0);
  else v128.store16_lane(to, bytes, 0);
}

@inline
function combineRows(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  height: i32,
  mean: bool,
): void {
  do {
    let upper = width === 16 ? v128.load(from) : v128.load64_zero(from);
    let lower = width === 16 ? v128.load(from + stride) : v128.load64_zero(from + stride);
    if (mean) {
      upper = i8x16.avgr_u(upper, width === 16 ? v128.load(to) : v128.load64_zero(to));
      lower = i8x16.avgr_u(lower, width === 16 ? v128.load(to + toStride) : v128.load64_zero(to + toStride));
    }
    storeRow(to, upper, width);
    storeRow(to + toStride, lower, width);
    from += 2 * stride;
    to += 2 * toStride;
  } while ((height -= 2));
}

export function copyBlock(to: usize, toStride: usize, from: usize, stride: usize, width: i32, height: i32): void {
  if (width === 16) combineRows(to, toStride, from, stride, 16, height, false);
  else if (width === 8) combineRows(to, toStride, from, stride, 8, height, false);
  else combineRows(to, toStride, from, stride, width, height, false);
}

/** Default weighted bi-prediction (8-273): `to` becomes the mean of itself and `from`. */
export function averageBlock(to: usize, toStride: usize, from: usize, stride: usize, width: i32, height: i32): void {
  if (width === 16) combineRows(to, toStride, from, stride, 16, height, true);
  else if (width === 8) combineRows(to, toStride, from, stride, 8, height, true);
  else combineRows(to, toStride, from, stride, width, height, true);
}

/** Explicit weighting of a single prediction, in place (8-274, 8-275). */
export function weightBlock(
  to: usize,
  stride: usize,
  width: i32,
  height: i32,
  logWD: i32,
  weight: i32,
  offset: i32,
): void {
  const weights = i16x8.splat(<i16>weight);
  const offsets = i16x8.splat(<i16>offset);
  const rounding = i16x8.splat(<i16>(((<i32>1) << logWD) >> 1));
  do {
    const low = i16x8.shr_s(i16x8.add(i16x8.mul(v128.load8x8_u(to), weights), rounding), logWD);
    const high = i16x8.shr_s(i16x8.add(i16x8.mul(v128.load8x8_u(to, 8), weights), rounding), logWD);
    storeRow(to, i8x16.narrow_i16x8_u(i16x8.add_sat_s(low, offsets), i16x8.add_sat_s(high, offsets)), width);
    to += stride;
  } while (--height);
}

/** The limits on w0 + w1 keep the sum within 16 bits wherever the result is not clipped. */
@inline
function blendEight(to: usize, from: usize, w0: v128, w1: v128, rounding: v128, shift: i32, offsets: v128): v128 {
  const sum = i16x8.add_sat_s(i16x8.mul(v128.load8x8_u(to), w0), i16x8.mul(v128.load8x8_u(from), w1));
  return i16x8.add(i16x8.shr_s(i16x8.add_sat_s(sum, rounding), shift), offsets);
}

/** Weighted bi-prediction (8-276) of `to` and `from`, into `to`. `offset` is already the mean of the two. */
export function blendBlock(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  height: i32,
  logWD: i32,
  weight0: i32,
  weight1: i32,
  offset: i32,
): void {
  const w0 = i16x8.splat(<i16>weight0);
  const w1 = i16x8.splat(<i16>weight1);
  const offsets = i16x8.splat(<i16>offset);
  const rounding = i16x8.splat(<i16>((<i32>1) << logWD));
  do {
    const low = blendEight(to, from, w0, w1, rounding, logWD + 1, offsets);
    if (width === 16)
      v128.store(to, i8x16.narrow_i16x8_u(low, blendEight(to + 8, from + 8, w0, w1, rounding, logWD + 1, offsets)));
    else storeRow(to, i8x16.narrow_i16x8_u(low, low), width);
    to += toStride;
    from += stride;
  } while (--height);
}
