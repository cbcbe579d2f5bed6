import { absoluteDifference, sumBytes, zipLow64 } from './simd';

export const TOP = 1;
export const RIGHT = 2;
export const BOTTOM = 4;
export const LEFT = 8;

@inline
function rowSad(a: usize, b: usize, width: i32): i32 {
  const difference = absoluteDifference(v128.load(a), v128.load(b));
  return sumBytes(width === 16 ? difference : zipLow64(difference, i8x16.splat(0)));
}

function columnSad(a: usize, aStride: usize, b: usize, bStride: usize, height: i32): i32 {
  let sum = 0;
  for (let y = 0; y < height; y++, a += aStride, b += bStride) sum += abs(<i32>load<u8>(a) - <i32>load<u8>(b));
  return sum;
}

/** The SAD between the outermost samples of `block` (stride 16) and those next to them around its place `at`. */
export function boundarySad(block: usize, at: usize, stride: usize, width: i32, height: i32, sides: i32): i32 {
  let sum = 0;
  if (sides & TOP) sum += rowSad(block, at - stride, width);
  if (sides & BOTTOM) sum += rowSad(block + 16 * (height - 1), at + height * stride, width);
  if (sides & LEFT) sum += columnSad(block, 16, at - 1, stride, height);
  if (sides & RIGHT) sum += columnSad(block + width - 1, 16, at + width, stride, height);
  return sum;
}
