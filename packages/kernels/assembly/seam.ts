// A seam is the step across a block's side, less what the slopes on both sides explain. The slopes are noisy, so only
// half of their mean is believed. Seams are in quarter levels, and weights in units of 2^-15.
import { BOTTOM, LEFT, RIGHT, TOP } from './boundary';
import { clip8, store8 } from './simd';

@inline
function addWeighted(to: usize, seams: v128, weights: v128): void {
  store8(to, clip8(i16x8.add(v128.load8x8_u(to), i16x8.q15mulr_sat_s(seams, weights))));
}

/** The top or bottom side, whose samples start at `edge`. */
function fadeRows(edge: usize, inwards: i32, size: i32, depth: i32, gain: i32): void {
  for (let at = edge; at < edge + size; at += 8) {
    const step = i16x8.sub(v128.load8x8_u(at - inwards), v128.load8x8_u(at));
    const wideStep = i16x8.sub(v128.load8x8_u(at + inwards), v128.load8x8_u(at - 2 * inwards));
    const seams = i16x8.add(i16x8.mul(step, i16x8.splat(5)), wideStep);
    for (let k = 0; k < depth; k++) addWeighted(at + k * inwards, seams, i16x8.splat(<i16>((depth - k) * gain)));
  }
}

/** The left side, with `inwards` 1, or the right, with -1. */
function fadeColumns(edge: usize, inwards: i32, stride: i32, size: i32, depth: i32, gain: i32): void {
  const distances = inwards > 0 ? i16x8(0, 1, 2, 3, 4, 5, 6, 7) : i16x8(7, 6, 5, 4, 3, 2, 1, 0);
  const weights = i16x8.mul(i16x8.sub_sat_u(i16x8.splat(<i16>depth), distances), i16x8.splat(<i16>gain));
  for (let row = 0, at = edge; row < size; row++, at += stride) {
    const step = <i32>load<u8>(at - inwards) - <i32>load<u8>(at);
    const wideStep = <i32>load<u8>(at + inwards) - <i32>load<u8>(at - 2 * inwards);
    addWeighted(inwards > 0 ? at : at - 7, i16x8.splat(<i16>(5 * step + wideStep)), weights);
  }
}

/** Fades the seams of the block of `size` (8 or 16) at `at` over `depth` samples, up to 8. */
export function fadeSeams(at: usize, stride: i32, size: i32, sides: i32, depth: i32, strength: f32): void {
  const gain = (<i32>nearest((strength * 1024) / <f32>depth)) << 3;
  if (sides & LEFT) fadeColumns(at, 1, stride, size, depth, gain);
  if (sides & RIGHT) fadeColumns(at + size - 1, -1, stride, size, depth, gain);
  if (sides & TOP) fadeRows(at, stride, size, depth, gain);
  if (sides & BOTTOM) fadeRows(at + (size - 1) * stride, -stride, size, depth, gain);
}
