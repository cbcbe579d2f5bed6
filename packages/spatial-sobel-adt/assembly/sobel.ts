// Sobel edges in the four strips beside the hole, eight samples at a time. Strips are top, right, bottom and left.
import { HOLE, SIZE, STRIDE, isUsable } from './window';

const DEPTH: i32 = 8;
const DIRECTIONS: i32 = 8;
/** Magnitudes are kept in sixteenths, which still fits 16 bits. */
const MAGNITUDE_SCALE: f32 = 16;
// The tangents of 11.25 and 33.75 degrees, which part the directions, in units of 2^-15.
const TAN_NEAR: i16 = 6518;
const TAN_FAR: i16 = 21895;

// A group of eight samples is three vectors: magnitude, direction, and whether the edge leads into the hole.
const GROUP_BYTES: i32 = 48;
const STRIP_BYTES: i32 = ((SIZE * DEPTH) / 8) * GROUP_BYTES;
const GROUPS: usize = memory.data(4 * STRIP_BYTES, 16);

/** What `tally` found, as f32: the summed magnitude of each direction, the count, and the sum of squares. */
export const TALLY: usize = memory.data((DIRECTIONS + 2) * 4, 16);

/** -1, 0 or 1: which macroblock a coordinate lies in. */
@inline
function blockOf(coordinate: i32): i32 {
  return coordinate >> 4;
}

/** Whether the three rows around `y` are usable in the column `x`. */
@inline
function isColumnUsable(usable: i32, x: i32, y: i32): i16 {
  const above = <i32>isUsable(usable, blockOf(x), blockOf(y - 1));
  return <i16>-(above & (<i32>isUsable(usable, blockOf(x), blockOf(y + 1))));
}

/** All ones for each of the eight samples from (x, y) whose 3x3 window is usable. `x` is a multiple of 8. */
@inline
function usableLanes(usable: i32, x: i32, y: i32): v128 {
  const inner = isColumnUsable(usable, x, y);
  const lanes = i16x8.replace_lane(i16x8.splat(inner), 0, inner & isColumnUsable(usable, x - 1, y));
  return i16x8.replace_lane(lanes, 7, inner & isColumnUsable(usable, x + 8, y));
}

@inline
function lengthOf(pairs: v128): v128 {
  const length = f32x4.sqrt(f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(pairs, pairs)));
  // Adding 2^23 leaves the rounded value in the low bits, and is quicker than a saturating conversion.
  const shifted = f32x4.add(f32x4.mul(length, f32x4.splat(MAGNITUDE_SCALE)), f32x4.splat(8388608));
  return v128.and(shifted, i32x4.splat(0xffff));
}

@inline
function magnitudeOf(gx: v128, gy: v128): v128 {
  const low = lengthOf(v128.shuffle<i16>(gx, gy, 0, 8, 1, 9, 2, 10, 3, 11));
  return i16x8.narrow_i32x4_s(low, lengthOf(v128.shuffle<i16>(gx, gy, 4, 12, 5, 13, 6, 14, 7, 15)));
}

/** The angle of (x, y) from the x axis towards the y axis, in eighths of half a turn. */
@inline
function directionOf(x: v128, y: v128): v128 {
  const across = i16x8.shl(i16x8.abs(x), 4);
  const down = i16x8.shl(i16x8.abs(y), 4);
  const near = i16x8.splat(TAN_NEAR);
  const far = i16x8.splat(TAN_FAR);
  // Each boundary that the angle has passed adds -1.
  const passed = i16x8.add(
    i16x8.add(i16x8.gt_s(down, i16x8.q15mulr_sat_s(across, near)), i16x8.gt_s(down, i16x8.q15mulr_sat_s(across, far))),
    i16x8.add(i16x8.gt_s(i16x8.q15mulr_sat_s(down, far), across), i16x8.gt_s(i16x8.q15mulr_sat_s(down, near), across)),
  );
  const mirrored = i16x8.shr_s(v128.xor(x, y), 15);
  return v128.and(v128.bitselect(passed, i16x8.neg(passed), mirrored), i16x8.splat(<i16>(DIRECTIONS - 1)));
}

/** Whether the lines along (ex, ey) through the eight samples from (x, y) cross the hole. */
@inline
function entersHole(ex: v128, ey: v128, x: i32, y: i32): v128 {
  // Twice the offsets from the hole's centre. Their part across the line must lie within the hole's half width.
  const dx = i16x8.add(i16x8.splat(<i16>(2 * x - SIZE + 1)), i16x8(0, 2, 4, 6, 8, 10, 12, 14));
  const dy = i16x8.splat(<i16>(2 * y - SIZE + 1));
  const offset = i16x8.sub_sat_s(i16x8.mul(ey, dx), i16x8.mul(ex, dy));
  return i16x8.le_u(i16x8.abs(offset), i16x8.shl(i16x8.add(i16x8.abs(ex), i16x8.abs(ey)), 4));
}

@inline
function weighted(first: usize, step: i32): v128 {
  const ends = i16x8.add(v128.load8x8_u(first), v128.load8x8_u(first + 2 * step));
  return i16x8.add(ends, i16x8.shl(v128.load8x8_u(first + step), 1));
}

@inline
function measureGroup(group: usize, x: i32, y: i32, usable: i32, alongGradient: bool): void {
  const corner = HOLE + (y - 1) * STRIDE + x - 1;
  const gx = i16x8.sub(weighted(corner + 2, STRIDE), weighted(corner, STRIDE));
  const gy = i16x8.sub(weighted(corner + 2 * STRIDE, 1), weighted(corner, 1));
  const ex = alongGradient ? gx : i16x8.neg(gy);
  const ey = alongGradient ? gy : gx;
  v128.store(group, v128.and(magnitudeOf(gx, gy), usableLanes(usable, x, y)));
  v128.store(group, directionOf(ex, ey), 16);
  v128.store(group, entersHole(ex, ey, x, y), 32);
}

/** Finds the edges of one strip. Samples whose window reaches a macroblock not in `usable` get no magnitude. */
export function measureStrip(strip: i32, usable: i32, alongGradient: bool): void {
  const upright = (strip & 1) === 1;
  const left = strip === 1 ? SIZE : strip === 3 ? -DEPTH : 0;
  const top = strip === 2 ? SIZE : strip === 0 ? -DEPTH : 0;
  const right = left + (upright ? DEPTH : SIZE);
  const bottom = top + (upright ? SIZE : DEPTH);
  let group = GROUPS + strip * STRIP_BYTES;
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x += 8, group += GROUP_BYTES) measureGroup(group, x, y, usable, alongGradient);
  }
}

@inline
function total(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

const KEPT: usize = memory.data(STRIP_BYTES, 16);

@inline
function largest(lanes: v128): i32 {
  const halves = i16x8.max_s(lanes, v128.shuffle<i64>(lanes, lanes, 1, 0));
  const quarters = i16x8.max_s(halves, i64x2.shr_u(halves, 32));
  return max(i16x8.extract_lane_s(quarters, 0), i16x8.extract_lane_s(quarters, 1));
}

/**
 * Sums into `TALLY` a strip's edges that exceed `threshold`: all of them, or only those that enter the hole. Returns
 * the highest threshold that one of them would still exceed.
 */
export function tally(strip: i32, threshold: f32, enteringOnly: bool): f32 {
  const groups = GROUPS + strip * STRIP_BYTES;
  const limit = i16x8.splat(<i16>min<f32>(threshold * MAGNITUDE_SCALE, <f32>i16.MAX_VALUE));
  const anywhere = i16x8.splat(enteringOnly ? 0 : -1);
  let count = i16x8.splat(0);
  let strongest = i16x8.splat(0);
  let squares = f32x4.splat(0);
  for (let offset = 0; offset < STRIP_BYTES; offset += GROUP_BYTES) {
    const magnitude = v128.load(groups + offset);
    const keep = v128.and(i16x8.gt_s(magnitude, limit), v128.or(v128.load(groups + offset, 32), anywhere));
    const kept = v128.and(magnitude, keep);
    v128.store(KEPT + offset, kept);
    count = i16x8.sub(count, keep);
    strongest = i16x8.max_s(strongest, kept);
    squares = f32x4.add(squares, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(kept, kept)));
  }
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    const wanted = i16x8.splat(<i16>direction);
    let sum = i32x4.splat(0);
    for (let offset = 0; offset < STRIP_BYTES; offset += GROUP_BYTES) {
      const matches = i16x8.eq(v128.load(groups + offset, 16), wanted);
      sum = i32x4.sub(sum, i32x4.dot_i16x8_s(v128.load(KEPT + offset), matches));
    }
    store<f32>(TALLY + 4 * direction, total(f32x4.convert_i32x4_s(sum)) / MAGNITUDE_SCALE);
  }
  store<f32>(TALLY + 4 * DIRECTIONS, total(f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_s(count))));
  store<f32>(TALLY + 4 * DIRECTIONS + 4, total(squares) / (MAGNITUDE_SCALE * MAGNITUDE_SCALE));
  return <f32>(largest(strongest) - 1) / MAGNITUDE_SCALE;
}
