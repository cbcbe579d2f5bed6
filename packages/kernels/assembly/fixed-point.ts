// The number format of the small networks. A vector holds two 16-bit values of each of four inputs.
import { lanesAt, setLanes, toIntegers } from './lanes';

/** Values have 8 fractional bits and weights 10, so sums have 18. */
export const VALUE_ONE: f32 = 256;
export const WEIGHT_BITS = 10;
export const SUM_ONE: f32 = 262144;

@inline
export function interleave(first: v128, second: v128): v128 {
  const halves = i16x8.narrow_i32x4_s(first, second);
  return v128.shuffle<i16>(halves, halves, 0, 4, 1, 5, 2, 6, 3, 7);
}

/** Turns an even number of float vectors into a layer's input. */
export function quantise(floats: usize, count: i32, values: usize): void {
  const one = f32x4.splat(VALUE_ONE);
  for (let pair = 0; pair < count >> 1; pair++) {
    const first = toIntegers(f32x4.mul(lanesAt(floats, 2 * pair), one));
    setLanes(values, pair, interleave(first, toIntegers(f32x4.mul(lanesAt(floats, 2 * pair + 1), one))));
  }
}
