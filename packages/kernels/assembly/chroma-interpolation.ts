// Eighth-sample chroma interpolation (8.4.2.2.2), for Cb and Cr at once. Cr lies `toCr` or `fromCr` bytes after Cb.
import { clip8, storeHalves } from './simd';

/** 8 (a + (b - a) fraction / 8), with one multiplication. */
@inline
function mix(a: v128, b: v128, fraction: v128): v128 {
  return i16x8.add(i16x8.shl(a, 3), i16x8.mul(i16x8.sub(b, a), fraction));
}

@inline
function mixAcross(from: usize, fraction: v128): v128 {
  return mix(v128.load8x8_u(from), v128.load8x8_u(from, 1), fraction);
}

@inline
function mixDown(upper: v128, lower: v128, fraction: v128, thirtyTwo: v128): v128 {
  return i16x8.shr_u(i16x8.add(mix(upper, lower, fraction), thirtyTwo), 6);
}

export function interpolateChroma8(
  to: usize,
  toCr: usize,
  toStride: usize,
  from: usize,
  fromCr: usize,
  stride: usize,
  height: i32,
  xFrac: i32,
  yFrac: i32,
): void {
  const xWeight = i16x8.splat(<i16>xFrac);
  const yWeight = i16x8.splat(<i16>yFrac);
  const thirtyTwo = i16x8.splat(32);
  let upperCb = mixAcross(from, xWeight);
  let upperCr = mixAcross(from + fromCr, xWeight);
  do {
    from += stride;
    const cb = mixAcross(from, xWeight);
    const cr = mixAcross(from + fromCr, xWeight);
    const row = i8x16.narrow_i16x8_u(
      mixDown(upperCb, cb, yWeight, thirtyTwo),
      mixDown(upperCr, cr, yWeight, thirtyTwo),
    );
    storeHalves(to, to + toCr, row);
    upperCb = cb;
    upperCr = cr;
    to += toStride;
  } while (--height);
}

@inline
function loadFourOfEach(from: usize, fromCr: usize): v128 {
  return i16x8.extend_low_i8x16_u(v128.load32_lane(from + fromCr, v128.load32_zero(from), 1));
}

/** For a `width` of 4 or 2. */
export function interpolateChromaNarrow(
  to: usize,
  toCr: usize,
  toStride: usize,
  from: usize,
  fromCr: usize,
  stride: usize,
  width: i32,
  height: i32,
  xFrac: i32,
  yFrac: i32,
): void {
  const xWeight = i16x8.splat(<i16>xFrac);
  const yWeight = i16x8.splat(<i16>yFrac);
  const thirtyTwo = i16x8.splat(32);
  let upper = mix(loadFourOfEach(from, fromCr), loadFourOfEach(from + 1, fromCr), xWeight);
  do {
    from += stride;
    const lower = mix(loadFourOfEach(from, fromCr), loadFourOfEach(from + 1, fromCr), xWeight);
    const row = clip8(mixDown(upper, lower, yWeight, thirtyTwo));
    if (width === 4) {
      v128.store32_lane(to, row, 0);
      v128.store32_lane(to + toCr, row, 1);
    } else {
      v128.store16_lane(to, row, 0);
      v128.store16_lane(to + toCr, row, 2);
    }
    upper = lower;
    to += toStride;
  } while (--height);
}
