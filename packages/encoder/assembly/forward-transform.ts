// The 4x4 transforms of differences, for a pair of blocks at a time, in the layout of the kernels' inverse.
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '@framemend/kernels/assembly/simd';

/** The rows of the core transform are 1 1 1 1, 2 1 -1 -2, 1 -1 -1 1 and 1 -2 2 -1; Hadamard's have 1 for each 2. */
@inline
function heavier(lanes: v128, hadamard: bool): v128 {
  return hadamard ? lanes : i16x8.add(lanes, lanes);
}

/** Transforms the 8x4 differences between `a` and `b` into the pair at `to`. */
@inline
export function transformDifferences(
  to: usize,
  a: usize,
  strideA: usize,
  b: usize,
  strideB: usize,
  hadamard: bool,
): void {
  const d0 = i16x8.sub(v128.load8x8_u(a), v128.load8x8_u(b));
  const d1 = i16x8.sub(v128.load8x8_u(a + strideA), v128.load8x8_u(b + strideB));
  const d2 = i16x8.sub(v128.load8x8_u(a + 2 * strideA), v128.load8x8_u(b + 2 * strideB));
  const d3 = i16x8.sub(v128.load8x8_u(a + 3 * strideA), v128.load8x8_u(b + 3 * strideB));
  const r0 = i16x8.add(i16x8.add(d0, d3), i16x8.add(d1, d2));
  const r1 = i16x8.add(heavier(i16x8.sub(d0, d3), hadamard), i16x8.sub(d1, d2));
  const r2 = i16x8.sub(i16x8.add(d0, d3), i16x8.add(d1, d2));
  const r3 = i16x8.sub(i16x8.sub(d0, d3), heavier(i16x8.sub(d1, d2), hadamard));

  const leftFirst = zipLow32(zipLow16(r0, r1), zipLow16(r2, r3));
  const leftLast = zipHigh32(zipLow16(r0, r1), zipLow16(r2, r3));
  const rightFirst = zipLow32(zipHigh16(r0, r1), zipHigh16(r2, r3));
  const rightLast = zipHigh32(zipHigh16(r0, r1), zipHigh16(r2, r3));
  const c0 = zipLow64(leftFirst, rightFirst);
  const c1 = zipHigh64(leftFirst, rightFirst);
  const c2 = zipLow64(leftLast, rightLast);
  const c3 = zipHigh64(leftLast, rightLast);

  v128.store(to, i16x8.add(i16x8.add(c0, c3), i16x8.add(c1, c2)));
  v128.store(to, i16x8.add(heavier(i16x8.sub(c0, c3), hadamard), i16x8.sub(c1, c2)), 16);
  v128.store(to, i16x8.sub(i16x8.add(c0, c3), i16x8.add(c1, c2)), 32);
  v128.store(to, i16x8.sub(i16x8.sub(c0, c3), heavier(i16x8.sub(c1, c2), hadamard)), 48);
}
