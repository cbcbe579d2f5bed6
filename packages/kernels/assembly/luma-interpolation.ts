// Quarter-sample luma interpolation (8.4.2.2.1), in strips 8 samples wide. The letters are those of figure 8-4.
import { clip8, store8 } from './simd';

@inline
function sixTap(a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  const inner = i16x8.sub(i16x8.shl(i16x8.add(c, d), 2), i16x8.add(b, e));
  return i16x8.add(i16x8.add(i16x8.add(a, f), inner), i16x8.shl(inner, 2));
}

/** `from` is two samples left of the first output. */
@inline
function tapAcross(from: usize): v128 {
  return sixTap(
    v128.load8x8_u(from),
    v128.load8x8_u(from, 1),
    v128.load8x8_u(from, 2),
    v128.load8x8_u(from, 3),
    v128.load8x8_u(from, 4),
    v128.load8x8_u(from, 5),
  );
}

@inline
function roundHalf(taps: v128, sixteen: v128): v128 {
  return clip8(i16x8.shr_s(i16x8.add(taps, sixteen), 5));
}

/**
 * The second pass for j. (outer - 5 middle + 20 inner) / 16 is taken in steps that stay within 16 bits; the one sum
 * that can saturate does so only where the result is clipped anyway.
 */
@inline
function roundCentre(outer: v128, middle: v128, inner: v128, thirtyTwo: v128): v128 {
  const quarter = i16x8.add_sat_s(i16x8.sub(i16x8.shr_s(i16x8.sub(outer, middle), 2), middle), inner);
  return clip8(i16x8.shr_s(i16x8.add(i16x8.add(i16x8.shr_s(quarter, 2), inner), thirtyTwo), 6));
}

/** b, or with `quarter` its mean with the full sample `fullOffset` to the right: a and c. */
@inline
function across(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  height: i32,
  quarter: bool,
  fullOffset: usize,
): void {
  const sixteen = i16x8.splat(16);
  from -= 2;
  do {
    const half = roundHalf(tapAcross(from), sixteen);
    store8(to, quarter ? i8x16.avgr_u(half, v128.load64_zero(from + fullOffset, 2)) : half);
    from += stride;
    to += toStride;
  } while (--height);
}

const ALONE = 0;
const WITH_SAMPLES = 1;
const WITH_ACROSS = 2;

/** h, alone or averaged with the samples at `other` (d, n, i, k) or with b computed there (e, g, p, r). */
@inline
function down(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  height: i32,
  mean: i32,
  other: usize,
  otherStride: usize,
): void {
  const sixteen = i16x8.splat(16);
  let a = v128.load8x8_u(from - 2 * stride);
  let b = v128.load8x8_u(from - stride);
  let c = v128.load8x8_u(from);
  let d = v128.load8x8_u(from + stride);
  let e = v128.load8x8_u(from + 2 * stride);
  from += 3 * stride;
  do {
    const f = v128.load8x8_u(from);
    let result = roundHalf(sixTap(a, b, c, d, e, f), sixteen);
    if (mean === WITH_SAMPLES) result = i8x16.avgr_u(result, v128.load64_zero(other));
    if (mean === WITH_ACROSS) result = i8x16.avgr_u(result, roundHalf(tapAcross(other), sixteen));
    store8(to, result);
    a = b;
    b = c;
    c = d;
    d = e;
    e = f;
    from += stride;
    other += otherStride;
    to += toStride;
  } while (--height);
}

/** j, or for an odd `yFrac` its mean with the half sample above or below: f and q. */
function centre(to: usize, toStride: usize, from: usize, stride: usize, height: i32, yFrac: i32): void {
  const sixteen = i16x8.splat(16);
  const thirtyTwo = i16x8.splat(32);
  from -= 2;
  let a = tapAcross(from - 2 * stride);
  let b = tapAcross(from - stride);
  let c = tapAcross(from);
  let d = tapAcross(from + stride);
  let e = tapAcross(from + 2 * stride);
  from += 3 * stride;
  do {
    const f = tapAcross(from);
    let result = roundCentre(i16x8.add(a, f), i16x8.add(b, e), i16x8.add(c, d), thirtyTwo);
    if (yFrac === 1) result = i8x16.avgr_u(result, roundHalf(c, sixteen));
    else if (yFrac === 3) result = i8x16.avgr_u(result, roundHalf(d, sixteen));
    store8(to, result);
    a = b;
    b = c;
    c = d;
    d = e;
    e = f;
    from += stride;
    to += toStride;
  } while (--height);
}

function downWithSamples(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  height: i32,
  other: usize,
  otherStride: usize,
): void {
  down(to, toStride, from, stride, height, WITH_SAMPLES, other, otherStride);
}

/** One strip at a position other than the full sample. */
export function interpolateStrip(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  height: i32,
  xFrac: i32,
  yFrac: i32,
): void {
  const right = <usize>(xFrac >> 1);
  const below = <usize>(yFrac >> 1) * stride;
  if (xFrac & yFrac & 1) {
    down(to, toStride, from + right, stride, height, WITH_ACROSS, from + below - 2, stride);
  } else if (yFrac === 0) {
    if (xFrac === 2) across(to, toStride, from, stride, height, false, 0);
    else across(to, toStride, from, stride, height, true, right);
  } else if (xFrac === 0) {
    if (yFrac === 2) down(to, toStride, from, stride, height, ALONE, 0, 0);
    else downWithSamples(to, toStride, from, stride, height, from + below, stride);
  } else {
    centre(to, toStride, from, stride, height, yFrac);
    if (xFrac !== 2) downWithSamples(to, toStride, from + right, stride, height, to, toStride);
  }
}
