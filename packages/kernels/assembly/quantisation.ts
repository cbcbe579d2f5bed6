// The scale of coefficients (8.5.9) and the chroma quantisation parameter (8.5.8).
import { clamp } from './simd';

export const MAX_QP = 51;

/** Table 8-15, from qPI 30 on. */
const CHROMA_QP = memory.data<u8>([
  29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39,
]);

@inline
export function chromaQp(lumaQp: i32, offset: i32): i32 {
  const qPI = clamp(lumaQp + offset, 0, MAX_QP);
  return qPI < 30 ? qPI : load<u8>(CHROMA_QP + qPI - 30);
}

const V_4X4 = memory.data<u8>([10, 16, 13, 11, 18, 14, 13, 20, 16, 14, 23, 18, 16, 25, 20, 18, 29, 23]);
const V_8X8 = memory.data<u8>([
  20, 18, 32, 19, 25, 24, 22, 19, 35, 21, 28, 26, 26, 23, 42, 24, 33, 31, 28, 25, 45, 26, 35, 33, 32, 28, 51, 30, 40,
  38, 36, 32, 58, 34, 46, 43,
]);

/** normAdjust4x4 (8-315), with m = QP % 6. */
export function normAdjust4x4(m: i32, x: i32, y: i32): i32 {
  return load<u8>(V_4X4 + 3 * m + ((x ^ y) & 1 ? 2 : x & 1));
}

/** normAdjust8x8 (8-318), with m = QP % 6. */
export function normAdjust8x8(m: i32, x: i32, y: i32): i32 {
  let column = 5;
  if (x % 4 === 0 && y % 4 === 0) column = 0;
  else if (x % 2 === 1 && y % 2 === 1) column = 1;
  else if (x % 4 === 2 && y % 4 === 2) column = 2;
  else if ((x % 4 === 0 && y % 2 === 1) || (x % 2 === 1 && y % 4 === 0)) column = 3;
  else if (x % 2 === 0 && y % 2 === 0) column = 4;
  return load<u8>(V_8X8 + 6 * m + column);
}
