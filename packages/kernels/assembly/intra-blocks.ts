// Intra_4x4 (8.3.1.2) and Intra_8x8 (8.3.2.2) prediction, in place.
//
// The neighbours of an NxN block are laid on one line: the lowest left sample twice, up the left edge, the corner at
// N + 1, along the top, and the last sample again. Each sample of a diagonal mode is then either the mean of two
// adjacent entries or three of them smoothed, so a mode is a table that says which.
import { HAS_LEFT, HAS_TOP, HAS_TOP_LEFT, HAS_TOP_RIGHT } from './intra-availability';
import { smooth, store4x4, storeHalves, sumBytes, zipLow64 } from './simd';

const VERTICAL = 0;
const HORIZONTAL = 1;
const DC = 2;
const DIAGONAL_DOWN_LEFT = 3;
const DIAGONAL_DOWN_RIGHT = 4;
const VERTICAL_RIGHT = 5;
const HORIZONTAL_DOWN = 6;
const VERTICAL_LEFT = 7;
const MODES = 9;

/** Added to a position on the line: take the mean with the next entry, not the smoothed entry. */
const MEAN = 32;

function sourceOf(mode: i32, x: i32, y: i32, size: i32): i32 {
  const corner = size + 1;
  if (mode === VERTICAL) return corner + 1 + x;
  if (mode === HORIZONTAL) return corner - 1 - y;
  if (mode === DIAGONAL_DOWN_LEFT) return corner + 2 + x + y;
  if (mode === DIAGONAL_DOWN_RIGHT) return corner + x - y;
  if (mode === VERTICAL_RIGHT) {
    const zVR = 2 * x - y;
    return zVR < -1 ? corner + 1 + zVR : corner + x - (y >> 1) + (zVR & 1 ? 0 : MEAN);
  }
  if (mode === HORIZONTAL_DOWN) {
    const zHD = 2 * y - x;
    return zHD < -1 ? corner - 1 - zHD : corner - y + (x >> 1) + (zHD & 1 ? 0 : MEAN - 1);
  }
  if (mode === VERTICAL_LEFT) return corner + 1 + x + (y >> 1) + (y & 1 ? 1 : MEAN);
  const zHU = x + 2 * y;
  return zHU > 2 * size - 3 ? MEAN : corner - 2 - y - (x >> 1) + (zHU & 1 ? 0 : MEAN);
}

function fillSources(table: usize, size: i32): void {
  for (let i = 0; i < MODES * size * size; i++) {
    store<u8>(table + i, sourceOf(i / (size * size), i % size, (i / size) % size, size));
  }
}

const SOURCES_4X4 = memory.data(MODES * 16, 16);
const SOURCES_8X8 = memory.data(MODES * 64, 16);
fillSources(SOURCES_4X4, 4);
fillSources(SOURCES_8X8, 8);

/** Entries of `line` by `sources`, for a line that starts at position `start`; zero elsewhere. */
@inline
function pick(line: v128, sources: v128, start: i8): v128 {
  return i8x16.swizzle(line, i8x16.sub(sources, i8x16.splat(start)));
}

/** Lane i becomes lane i + 1; the last comes from `next`. */
@inline
function following(line: v128, next: v128): v128 {
  return v128.shuffle<u8>(line, next, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
}

/** Lane i becomes lane i - 1; the first comes from `previous`. */
@inline
function preceding(previous: v128, line: v128): v128 {
  return v128.shuffle<u8>(previous, line, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
}

@inline
function dcValue(left: i32, top: i32, available: i32, log2Size: i32): v128 {
  if (!(available & (HAS_LEFT | HAS_TOP))) return i8x16.splat(-128);
  const sum = (available & HAS_LEFT ? left : top) + (available & HAS_TOP ? top : left);
  return i8x16.splat(<i8>((sum + (1 << log2Size)) >> (log2Size + 1)));
}

/** Where the line's entries lie in a load that starts at the corner, with and without the samples at top right. */
const TOP_4X4 = memory.data<u8>(
  [0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4, 4, 4, 4, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8],
  16,
);
const TOP_8X8 = memory.data<u8>(
  [6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 15, 15, 15, 15, 15],
  16,
);

/** `available` is the block's own, from `blockAvailability`. */
export function predictIntra4x4(at: usize, stride: usize, mode: i32, available: i32): void {
  let line = i8x16.swizzle(v128.load(at - stride - 1), v128.load(TOP_4X4 + (available & HAS_TOP_RIGHT)));
  line = v128.load8_lane(at - 1, line, 4);
  line = v128.load8_lane(at + stride - 1, line, 3);
  line = v128.load8_lane(at + 2 * stride - 1, line, 2);
  line = v128.load8_lane(at + 3 * stride - 1, line, 1);
  line = v128.load8_lane(at + 3 * stride - 1, line, 0);
  const sources = v128.load(SOURCES_4X4 + 16 * mode);
  let block: v128;
  if (mode < DC) {
    block = i8x16.swizzle(line, sources);
  } else if (mode === DC) {
    const left = sumBytes(v128.and(line, i8x16(0, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)));
    block = dcValue(left, sumBytes(v128.load32_zero(at - stride)), available, 2);
  } else {
    const next = following(line, line);
    block = v128.or(
      i8x16.swizzle(smooth(preceding(line, line), line, next), sources),
      pick(i8x16.avgr_u(line, next), sources, <i8>MEAN),
    );
  }
  store4x4(at, stride, block);
}

/** The first 16 entries of the line of an 8x8 block. */
@inline
function loadLine8x8(at: usize, stride: usize): v128 {
  let line = v128.load(at - stride - 10);
  line = v128.load8_lane(at - 1, line, 8);
  line = v128.load8_lane(at + stride - 1, line, 7);
  line = v128.load8_lane(at + 2 * stride - 1, line, 6);
  line = v128.load8_lane(at + 3 * stride - 1, line, 5);
  line = v128.load8_lane(at + 4 * stride - 1, line, 4);
  line = v128.load8_lane(at + 5 * stride - 1, line, 3);
  line = v128.load8_lane(at + 6 * stride - 1, line, 2);
  line = v128.load8_lane(at + 7 * stride - 1, line, 1);
  return v128.load8_lane(at + 7 * stride - 1, line, 0);
}

/** `available` is the block's own, from `blockAvailability`. */
export function predictIntra8x8(at: usize, stride: usize, mode: i32, available: i32): void {
  const rawLow = loadLine8x8(at, stride);
  const rawHigh = i8x16.swizzle(v128.load(at - stride), v128.load(TOP_8X8 + (available & HAS_TOP_RIGHT)));

  // 8.3.2.2.1: the neighbours are smoothed first. Those next to a missing corner stand in for it.
  let before = preceding(rawLow, rawLow);
  let after = following(rawLow, rawHigh);
  if (!(available & HAS_TOP_LEFT)) {
    before = v128.load8_lane(at - stride, before, 10);
    after = v128.load8_lane(at - 1, after, 8);
  }
  let low = smooth(before, rawLow, after);
  low = i8x16.replace_lane(low, 0, i8x16.extract_lane_u(low, 1));
  let high = smooth(preceding(rawLow, rawHigh), rawHigh, following(rawHigh, rawHigh));
  high = i8x16.replace_lane(high, 10, i8x16.extract_lane_u(high, 9));

  if (mode === DC) {
    const left = sumBytes(zipLow64(following(low, low), i8x16.splat(0)));
    const top = sumBytes(
      v128.or(v128.and(low, i16x8(0, 0, 0, 0, 0, -1, -1, -1)), v128.and(high, i16x8(-1, 0, 0, 0, 0, 0, 0, 0))),
    );
    const value = dcValue(left, top, available, 3);
    for (let y = 0; y < 4; y++, at += 2 * stride) storeHalves(at, at + stride, value);
    return;
  }

  const nextLow = following(low, high);
  const nextHigh = following(high, high);
  const meanLow = i8x16.avgr_u(low, nextLow);
  const meanHigh = i8x16.avgr_u(high, nextHigh);
  if (mode > DC) {
    high = smooth(preceding(low, high), high, nextHigh);
    low = smooth(preceding(low, low), low, nextLow);
  }
  for (let y = 0; y < 4; y++, at += 2 * stride) {
    const sources = v128.load(SOURCES_8X8 + 64 * mode + 16 * y);
    const smoothed = v128.or(i8x16.swizzle(low, sources), pick(high, sources, 16));
    const means = v128.or(pick(meanLow, sources, <i8>MEAN), pick(meanHigh, sources, <i8>(MEAN + 16)));
    storeHalves(at, at + stride, v128.or(smoothed, means));
  }
}
