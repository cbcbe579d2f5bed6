// Intra_16x16 (8.3.3) and chroma (8.3.4) prediction, in place.
import { storeRow } from './blocks';
import { HAS_LEFT, HAS_LEFT_LOWER, HAS_LEFT_UPPER, HAS_TOP } from './intra-availability';
import { sumBytes, zipLow32 } from './simd';

@inline
function fillRows(at: usize, stride: usize, row: v128, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, at += stride) storeRow(at, row, width);
}

@inline
function extendLeft(at: usize, stride: usize, size: i32): void {
  for (let y = 0; y < size; y++, at += stride) storeRow(at, v128.load8_splat(at - 1), size);
}

@inline
function sumLeft(at: usize, stride: usize, rows: i32): i32 {
  let sum = 0;
  for (let y = 0; y < rows; y++, at += stride) sum += load<u8>(at - 1);
  return sum;
}

/** `gain` turns the weighted differences along an edge into a slope: 5 for luma and 34 for chroma. */
@inline
function fitPlane(at: usize, stride: usize, size: i32, gain: i32): void {
  const middle = size / 2 - 1;
  const top = at - stride;
  let across = 0;
  let down = 0;
  for (let i = 1; i <= middle + 1; i++) {
    across += i * (<i32>load<u8>(top + middle + i) - <i32>load<u8>(top + middle - i));
    down += i * (<i32>load<u8>(at - 1 + (middle + i) * stride) - <i32>load<u8>(at - 1 + (middle - i) * stride));
  }
  const a = 16 * (<i32>load<u8>(at - 1 + (size - 1) * stride) + <i32>load<u8>(top + size - 1));
  const b = (gain * across + 32) >> 6;
  const c = (gain * down + 32) >> 6;
  const ramp = i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>b));
  let low = i16x8.add(i16x8.splat(<i16>(a - middle * (b + c) + 16)), ramp);
  let high = i16x8.add(low, i16x8.splat(<i16>(8 * b)));
  const step = i16x8.splat(<i16>c);
  for (let y = 0; y < size; y++, at += stride) {
    storeRow(at, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 5), i16x8.shr_s(high, 5)), size);
    low = i16x8.add(low, step);
    high = i16x8.add(high, step);
  }
}

/** The mean of the sums that exist, each of `1 << log2Count` samples. A missing one is negative. */
@inline
function meanOf(first: i32, second: i32, log2Count: i32): v128 {
  const sum = (first < 0 ? second : first) + (second < 0 ? first : second);
  return i8x16.splat(<i8>(sum < 0 ? 128 : (sum + (1 << log2Count)) >> (log2Count + 1)));
}

export function predictIntra16x16(at: usize, stride: usize, mode: i32, available: i32): void {
  if (mode === 0) fillRows(at, stride, v128.load(at - stride), 16, 16);
  else if (mode === 1) extendLeft(at, stride, 16);
  else if (mode === 3) fitPlane(at, stride, 16, 5);
  else {
    const left = (available & HAS_LEFT) === HAS_LEFT ? sumLeft(at, stride, 16) : -1;
    const top = available & HAS_TOP ? sumBytes(v128.load(at - stride)) : -1;
    fillRows(at, stride, meanOf(left, top, 4), 16, 16);
  }
}

function predictChromaDc(at: usize, stride: usize, available: i32): void {
  const lowerHalf = at + 4 * stride;
  const upper = available & HAS_LEFT_UPPER ? sumLeft(at, stride, 4) : -1;
  const lower = available & HAS_LEFT_LOWER ? sumLeft(lowerHalf, stride, 4) : -1;
  const left = available & HAS_TOP ? sumBytes(v128.load32_zero(at - stride)) : -1;
  const right = available & HAS_TOP ? sumBytes(v128.load32_zero(at - stride + 4)) : -1;
  // The two blocks off the diagonal use only the edge that they touch, if it is there.
  fillRows(at, stride, zipLow32(meanOf(upper, left, 2), meanOf(right < 0 ? upper : right, -1, 2)), 8, 4);
  fillRows(lowerHalf, stride, zipLow32(meanOf(lower < 0 ? left : lower, -1, 2), meanOf(lower, right, 2)), 8, 4);
}

/** One 8x8 chroma block. */
export function predictIntraChroma(at: usize, stride: usize, mode: i32, available: i32): void {
  if (mode === 0) predictChromaDc(at, stride, available);
  else if (mode === 1) extendLeft(at, stride, 8);
  else if (mode === 2) fillRows(at, stride, v128.load64_zero(at - stride), 8, 8);
  else fitPlane(at, stride, 8, 34);
}
