// How far a block is from the source. Blocks are 8 or 16 samples wide unless a function says otherwise.
import { absoluteDifference, loadHalves, sumLanes32 } from '@framemend/kernels/assembly/simd';
import { transformDifferences } from './forward-transform';

const PAIR = memory.data(64, 16);

/** The sum of absolute differences. */
export function sad(a: usize, strideA: usize, b: usize, strideB: usize, width: i32, height: i32): i32 {
  let sums = i16x8.splat(0);
  if (width === 16) {
    for (let y = 0; y < height; y++, a += strideA, b += strideB) {
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(absoluteDifference(v128.load(a), v128.load(b))));
    }
  } else {
    for (let y = 0; y < height; y += 2, a += 2 * strideA, b += 2 * strideB) {
      const differences = absoluteDifference(loadHalves(a, a + strideA), loadHalves(b, b + strideB));
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(differences));
    }
  }
  return sumLanes32(i32x4.extadd_pairwise_i16x8_u(sums));
}

/** The first two lanes are for the left block of the 8x4 pair, the last two for the right. */
@inline
function hadamardSums(a: usize, strideA: usize, b: usize, strideB: usize): v128 {
  transformDifferences(PAIR, a, strideA, b, strideB, true);
  const first = i16x8.add(i16x8.abs(v128.load(PAIR)), i16x8.abs(v128.load(PAIR, 16)));
  const last = i16x8.add(i16x8.abs(v128.load(PAIR, 32)), i16x8.abs(v128.load(PAIR, 48)));
  return i32x4.extadd_pairwise_i16x8_s(i16x8.add(first, last));
}

/** The sum of absolute Hadamard-transformed differences, which foretells the bits of a residual better than `sad`. */
export function satd(a: usize, strideA: usize, b: usize, strideB: usize, width: i32, height: i32): i32 {
  let sums = i32x4.splat(0);
  for (let y = 0; y < height; y += 4, a += 4 * strideA, b += 4 * strideB) {
    for (let x = 0; x < width; x += 8) sums = i32x4.add(sums, hadamardSums(a + x, strideA, b + x, strideB));
  }
  return sumLanes32(sums) >> 1;
}

export function satd4x4(a: usize, b: usize, stride: usize): i32 {
  const sums = hadamardSums(a, stride, b, stride);
  return (i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1)) >> 1;
}

/** The sum of squared differences of a square, 8 or 16 samples wide. */
export function ssd(a: usize, b: usize, stride: usize, size: i32): i32 {
  let sums = i32x4.splat(0);
  for (let y = 0; y < size; y++, a += stride, b += stride) {
    for (let x = 0; x < size; x += 8) {
      const differences = i16x8.sub(v128.load8x8_u(a + x), v128.load8x8_u(b + x));
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(differences, differences));
    }
  }
  return sumLanes32(sums);
}
