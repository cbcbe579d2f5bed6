// The arithmetic of the deblocking filter (8.7.2.3, 8.7.2.4) on 16 lines at once. p3 to p0 and q0 to q3 are rows
// `step` bytes apart with q0 at `at`. A lane whose alpha is zero is left alone.
import { absoluteDifference, averageDown, smooth } from './simd';

/** All ones where value >= limit. */
@inline
function reaches(value: v128, limit: v128): v128 {
  return i8x16.eq(i8x16.sub_sat_u(limit, value), i8x16.splat(0));
}

/** The complement of filterSamplesFlag (8-468). */
@inline
export function unfiltered(p1: v128, p0: v128, q0: v128, q1: v128, alpha: v128, beta: v128): v128 {
  const slope = i8x16.max_u(absoluteDifference(p1, p0), absoluteDifference(q1, q0));
  const room = i8x16.min_u(i8x16.sub_sat_u(alpha, absoluteDifference(p0, q0)), i8x16.sub_sat_u(beta, slope));
  return i8x16.eq(room, i8x16.splat(0));
}

const DELTA_BIAS: i8 = 96;

/**
 * DELTA_BIAS + Clip3(-tc, tc, (4 (q0 - p0) + p1 - q1 + 4) >> 3), in bytes: the shift is split into two averages.
 * q0 - p0 saturates only where the result is clipped anyway.
 */
@inline
export function biasedDelta(p1: v128, p0: v128, q0: v128, q1: v128, tc: v128): v128 {
  const inner = i8x16.sub_sat_u(i8x16.add_sat_u(i8x16.splat(-128), i8x16.sub_sat_u(q0, p0)), i8x16.sub_sat_u(p0, q0));
  const outer = v128.and(i16x8.shr_u(i8x16.avgr_u(p1, v128.not(q1)), 1), i8x16.splat(127));
  const bias = i8x16.splat(DELTA_BIAS);
  return i8x16.min_u(i8x16.max_u(i8x16.avgr_u(inner, outer), i8x16.sub(bias, tc)), i8x16.add(bias, tc));
}

@inline
export function plusDelta(samples: v128, delta: v128): v128 {
  const bias = i8x16.splat(DELTA_BIAS);
  return i8x16.sub_sat_u(i8x16.add_sat_u(samples, i8x16.sub_sat_u(delta, bias)), i8x16.sub_sat_u(bias, delta));
}

@inline
export function minusDelta(samples: v128, delta: v128): v128 {
  const bias = i8x16.splat(DELTA_BIAS);
  return i8x16.add_sat_u(i8x16.sub_sat_u(samples, i8x16.sub_sat_u(delta, bias)), i8x16.sub_sat_u(bias, delta));
}

/** (2 p1 + p0 + q1 + 2) >> 2: the strong filter where it changes a single sample. */
@inline
export function softenedEdge(p1: v128, p0: v128, q1: v128): v128 {
  return smooth(p0, p1, q1);
}

@inline
function moveTowards(samples: v128, target: v128, limit: v128): v128 {
  return i8x16.min_u(i8x16.max_u(target, i8x16.sub_sat_u(samples, limit)), i8x16.add_sat_u(samples, limit));
}

/** bS < 4. Returns whether any sample may have changed. */
@inline
export function filterLumaRows(at: usize, step: usize, alpha: v128, beta: v128, tc0: v128): bool {
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const skip = unfiltered(p1, p0, q0, q1, alpha, beta);
  if (i8x16.bitmask(skip) === 0xffff) return false;
  const p2 = v128.load(at - 3 * step);
  const q2 = v128.load(at + 2 * step);
  const pRough = reaches(absoluteDifference(p2, p0), beta);
  const qRough = reaches(absoluteDifference(q2, q0), beta);
  const limit = v128.andnot(tc0, skip);
  const middle = i8x16.avgr_u(p0, q0);
  v128.store(at - 2 * step, moveTowards(p1, averageDown(p2, middle), v128.andnot(limit, pRough)));
  v128.store(at + step, moveTowards(q1, averageDown(q2, middle), v128.andnot(limit, qRough)));
  const tc = v128.andnot(i8x16.add(i8x16.add(tc0, i8x16.splat(2)), i8x16.add(pRough, qRough)), skip);
  const delta = biasedDelta(p1, p0, q0, q1, tc);
  v128.store(at - step, plusDelta(p0, delta));
  v128.store(at, minusDelta(q0, delta));
  return true;
}

@inline
function widen(bytes: v128, high: bool): v128 {
  return high ? i16x8.extend_high_i8x16_u(bytes) : i16x8.extend_low_i8x16_u(bytes);
}

/** The new p0, p1 or p2 (`tap`) of the strong filter, for eight lanes. */
@inline
function strongTap(p3: v128, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, tap: i32, high: bool): v128 {
  const inner = i16x8.add(i16x8.add(widen(p1, high), widen(p0, high)), i16x8.add(widen(q0, high), i16x8.splat(2)));
  const four = i16x8.add(inner, widen(p2, high));
  if (tap === 1) return i16x8.shr_u(four, 2);
  if (tap === 0) return i16x8.shr_u(i16x8.add(i16x8.add(four, inner), widen(q1, high)), 3);
  const outer = i16x8.shl(i16x8.add(widen(p3, high), widen(p2, high)), 1);
  return i16x8.shr_u(i16x8.add(i16x8.add(four, outer), i16x8.splat(2)), 3);
}

@inline
function strongRow(p3: v128, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, tap: i32): v128 {
  return i8x16.narrow_i16x8_u(
    strongTap(p3, p2, p1, p0, q0, q1, tap, false),
    strongTap(p3, p2, p1, p0, q0, q1, tap, true),
  );
}

/** One side of an edge with bS 4: its row 0 is at `at`, and `step` leads away from the edge. */
function filterStrongSide(at: usize, step: usize, q0: v128, q1: v128, skip: v128, steep: v128, beta: v128): void {
  const p0 = v128.load(at);
  const p1 = v128.load(at + step);
  const p2 = v128.load(at + 2 * step);
  const p3 = v128.load(at + 3 * step);
  const short = v128.or(steep, reaches(absoluteDifference(p2, p0), beta));
  const shortP0 = v128.bitselect(p0, softenedEdge(p1, p0, q1), skip);
  v128.store(at, v128.bitselect(shortP0, strongRow(p3, p2, p1, p0, q0, q1, 0), short));
  v128.store(at + step, v128.bitselect(p1, strongRow(p3, p2, p1, p0, q0, q1, 1), short));
  v128.store(at + 2 * step, v128.bitselect(p2, strongRow(p3, p2, p1, p0, q0, q1, 2), short));
}

/** bS 4. Returns whether any sample may have changed. */
export function filterLumaRowsStrong(at: usize, step: usize, alpha: v128, beta: v128): bool {
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const skip = unfiltered(p1, p0, q0, q1, alpha, beta);
  if (i8x16.bitmask(skip) === 0xffff) return false;
  const steep = v128.or(skip, reaches(absoluteDifference(p0, q0), i8x16.add(i8x16.shr_u(alpha, 2), i8x16.splat(2))));
  filterStrongSide(at - step, 0 - step, q0, q1, skip, steep, beta);
  filterStrongSide(at, step, p0, p1, skip, steep, beta);
  return true;
}
