// Differences between patches, summed so that each lane holds one quadrant's.
import { PATCH_SIZE } from '../layout';
import { lanesAt, setLanes, times, total } from '@framemend/kernels/assembly/lanes';
import { CENTRE, MARGIN, ROW_BYTES } from './patch';

/** A mean squared error that coding alone may cause. */
export const CODING_NOISE: f32 = 1;

/** Where the lower quadrants start, and the lines just above and below the macroblock. */
const LOWER_HALF = CENTRE + 8 * ROW_BYTES;
const ABOVE = CENTRE - ROW_BYTES;
const BELOW = CENTRE + 2 * MARGIN * ROW_BYTES;

/** Sums of neighbouring 32-bit lanes: two from `a`, then two from `b`. */
@inline
function pairSums(a: v128, b: v128): v128 {
  return i32x4.add(v128.shuffle<i32>(a, b, 0, 2, 4, 6), v128.shuffle<i32>(a, b, 1, 3, 5, 7));
}

@inline
function errorAt(a: usize, b: usize, offset: i32): v128 {
  return i16x8.sub(v128.load(a + offset), v128.load(b + offset));
}

@inline
function addSquares(sum: v128, error: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(error, error));
}

/** The sum of the lanes of each argument, as floats. */
@inline
function totals(first: v128, second: v128, third: v128, fourth: v128): v128 {
  return f32x4.convert_i32x4_s(pairSums(pairSums(first, second), pairSums(third, fourth)));
}

/** The mean squared difference in each quadrant of the macroblock's luma. */
export function quadrantErrors(a: usize, b: usize): v128 {
  let topLeft = i32x4.splat(0);
  let topRight = topLeft;
  let bottomLeft = topLeft;
  let bottomRight = topLeft;
  for (const end = a + 8 * ROW_BYTES; a < end; a += ROW_BYTES, b += ROW_BYTES) {
    topLeft = addSquares(topLeft, errorAt(a, b, CENTRE));
    topRight = addSquares(topRight, errorAt(a, b, CENTRE + 16));
    bottomLeft = addSquares(bottomLeft, errorAt(a, b, LOWER_HALF));
    bottomRight = addSquares(bottomRight, errorAt(a, b, LOWER_HALF + 16));
  }
  return times(totals(topLeft, topRight, bottomLeft, bottomRight), 1.0 / 64);
}

/** The mean difference in each quadrant. */
export function quadrantOffsets(a: usize, b: usize): v128 {
  let topLeft = i16x8.splat(0);
  let topRight = topLeft;
  let bottomLeft = topLeft;
  let bottomRight = topLeft;
  for (const end = a + 8 * ROW_BYTES; a < end; a += ROW_BYTES, b += ROW_BYTES) {
    topLeft = i16x8.add(topLeft, errorAt(a, b, CENTRE));
    topRight = i16x8.add(topRight, errorAt(a, b, CENTRE + 16));
    bottomLeft = i16x8.add(bottomLeft, errorAt(a, b, LOWER_HALF));
    bottomRight = i16x8.add(bottomRight, errorAt(a, b, LOWER_HALF + 16));
  }
  return times(totals(widened(topLeft), widened(topRight), widened(bottomLeft), widened(bottomRight)), 1.0 / 64);
}

@inline
function widened(sums: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(sums);
}

/** As `quadrantErrors`, without the part that a difference in mean brightness explains. */
export function quadrantShapeErrors(a: usize, b: usize): v128 {
  const offsets = quadrantOffsets(a, b);
  return f32x4.sub(quadrantErrors(a, b), f32x4.mul(offsets, offsets));
}

/** Squared differences of four 4x4 blocks side by side. */
@inline
function blockErrors(a: usize, b: usize): v128 {
  let left = i32x4.splat(0);
  let right = left;
  for (let at = 0; at < 4 * ROW_BYTES; at += ROW_BYTES) {
    left = addSquares(left, errorAt(a, b, at));
    right = addSquares(right, errorAt(a, b, at + 16));
  }
  return times(f32x4.convert_i32x4_s(pairSums(left, right)), 1.0 / 16);
}

/**
 * The mean squared difference in the 4x4 blocks of a patch's luma, folded along both axes: entry `4 * row + column`
 * of `folded` holds that block of the top left quarter and its three mirror images. Only `rows` rows are computed.
 */
export function foldErrors(a: usize, b: usize, rows: i32, folded: usize): void {
  for (let row = 0; row < rows; row++) {
    const top = 4 * row * ROW_BYTES;
    const bottom = (PATCH_SIZE - 4 - 4 * row) * ROW_BYTES;
    const topLeft = blockErrors(a + top, b + top);
    const topRight = blockErrors(a + top + PATCH_SIZE, b + top + PATCH_SIZE);
    const bottomLeft = blockErrors(a + bottom, b + bottom);
    const bottomRight = blockErrors(a + bottom + PATCH_SIZE, b + bottom + PATCH_SIZE);
    const topOuter = v128.shuffle<f32>(topLeft, topRight, 0, 7, 1, 6);
    const topInner = v128.shuffle<f32>(topLeft, topRight, 2, 5, 3, 4);
    const bottomOuter = v128.shuffle<f32>(bottomLeft, bottomRight, 0, 7, 1, 6);
    const bottomInner = v128.shuffle<f32>(bottomLeft, bottomRight, 2, 5, 3, 4);
    setLanes(folded, 4 * row, v128.shuffle<f32>(topOuter, bottomOuter, 0, 1, 4, 5));
    setLanes(folded, 4 * row + 1, v128.shuffle<f32>(topOuter, bottomOuter, 2, 3, 6, 7));
    setLanes(folded, 4 * row + 2, v128.shuffle<f32>(topInner, bottomInner, 0, 1, 4, 5));
    setLanes(folded, 4 * row + 3, v128.shuffle<f32>(topInner, bottomInner, 2, 3, 6, 7));
  }
}

/** The mean of the 2x2 folded blocks from (column, row) on. */
@inline
export function foldedCell(folded: usize, column: i32, row: i32): v128 {
  const first = 4 * row + column;
  const above = f32x4.add(lanesAt(folded, first), lanesAt(folded, first + 1));
  return times(f32x4.add(above, f32x4.add(lanesAt(folded, first + 4), lanesAt(folded, first + 5))), 0.25);
}

/** The mean squared difference in the row of 8 samples just above or below each quadrant. */
export function edgeErrors(a: usize, b: usize): v128 {
  const topLeft = squared(errorAt(a, b, ABOVE));
  const topRight = squared(errorAt(a, b, ABOVE + 16));
  return times(totals(topLeft, topRight, squared(errorAt(a, b, BELOW)), squared(errorAt(a, b, BELOW + 16))), 1.0 / 8);
}

/** The mean difference in those rows. */
export function edgeOffsets(a: usize, b: usize): v128 {
  const topLeft = widened(errorAt(a, b, ABOVE));
  const topRight = widened(errorAt(a, b, ABOVE + 16));
  return times(totals(topLeft, topRight, widened(errorAt(a, b, BELOW)), widened(errorAt(a, b, BELOW + 16))), 1.0 / 8);
}

@inline
function squared(error: v128): v128 {
  return i32x4.dot_i16x8_s(error, error);
}

/** Partial sums of the squares of an 8x8 block in a 16x16 square. */
@inline
function blockPower(block: usize): v128 {
  let sums = f32x4.splat(0);
  for (let at = 0; at < 8 * 32; at += 64) {
    sums = f32x4.add(
      sums,
      f32x4.convert_i32x4_s(addSquares(squared(v128.load(block + at)), v128.load(block + at, 32))),
    );
  }
  return sums;
}

/** The mean square in each quadrant of a 16x16 square of 16-bit values. */
export function quadrantPowers(square: usize): v128 {
  const top = v128.shuffle<f32>(total(blockPower(square)), total(blockPower(square + 16)), 0, 4, 0, 4);
  const bottom = v128.shuffle<f32>(total(blockPower(square + 256)), total(blockPower(square + 272)), 0, 4, 0, 4);
  return times(v128.shuffle<f32>(top, bottom, 0, 1, 4, 5), 1.0 / 64);
}
