// Quantisation with a dead zone, its inverse (8.5.12.1 with flat matrices), and the price of a bit.
import { chromaQp, normAdjust4x4 } from '@framemend/kernels/assembly/quantisation';
import { PAIR_BYTES } from '@framemend/kernels/assembly/transform';
import { MAX_LEVEL } from './cavlc';

// A quantiser: a pair of multipliers, a pair of scales, and how far products are shifted.
const SCALES: usize = 64;
const SHIFT: usize = 128;
export const LUMA = memory.data(144, 16);
export const CHROMA = memory.data(144, 16);

/** The part of a step that is added before rounding down, in 64ths. Less than half saves more bits than it costs. */
export const INTRA_ROUNDING = 22;
export const INTER_ROUNDING = 14;

const FLAT_WEIGHT = 16;

export let qp = 0;
/** What a bit is worth in squared error, and in absolute error. */
export let lambda: f32 = 0;
export let motionLambda = 0;

function setUp(quantiser: usize, parameter: i32): void {
  for (let entry = 0; entry < 32; entry++) {
    const x = entry >> 3;
    const y = entry & 3;
    const scale = normAdjust4x4(parameter % 6, x, y);
    // The forward and inverse transforms together gain 4 along even basis functions and 5 along odd ones.
    const gain = (4 + (x & 1)) * (4 + (y & 1));
    store<i16>(quantiser + 2 * entry, (((<i32>1) << 22) / (scale * gain) + 1) >> 1);
    store<i16>(quantiser + 2 * entry, scale << (parameter / 6), SCALES);
  }
  store<i32>(quantiser, 15 + parameter / 6, SHIFT);
}

export function setQuality(parameter: i32, bitPrice: f32): void {
  qp = parameter;
  lambda = bitPrice;
  motionLambda = max(1, <i32>nearest<f32>(sqrt<f32>(bitPrice)));
  setUp(LUMA, parameter);
  setUp(CHROMA, chromaQp(parameter, 0));
}

/** Turns the pair of coefficients at `pair` into `levels`, and leaves in its place what a decoder makes of those. */
export function quantisePair(pair: usize, levels: usize, quantiser: usize, rounding: i32): void {
  const shift = load<i32>(quantiser, SHIFT);
  const offset = i32x4.splat(rounding << (shift - 6));
  for (let at: usize = 0; at < PAIR_BYTES; at += 16) {
    const coefficients = v128.load(pair + at);
    const sizes = i16x8.abs(coefficients);
    const multipliers = v128.load(quantiser + at);
    const low = i32x4.shr_u(i32x4.add(i32x4.extmul_low_i16x8_s(sizes, multipliers), offset), shift);
    const high = i32x4.shr_u(i32x4.add(i32x4.extmul_high_i16x8_s(sizes, multipliers), offset), shift);
    const signs = i16x8.shr_s(coefficients, 15);
    const quantised = i16x8.sub(v128.xor(i16x8.narrow_i32x4_s(low, high), signs), signs);
    v128.store(levels + at, quantised);
    v128.store(pair + at, i16x8.mul(quantised, v128.load(quantiser + at, SCALES)));
  }
}

/** The level of a coefficient of a DC transform, whose gain is `2 ** log2Gain` times that of the core's. */
export function quantiseDc(coefficient: i32, log2Gain: i32, quantiser: usize, rounding: i32): i32 {
  const shift = load<i32>(quantiser, SHIFT) + log2Gain;
  const size = min((abs(coefficient) * load<i16>(quantiser) + (rounding << (shift - 6))) >> shift, MAX_LEVEL);
  return coefficient < 0 ? -size : size;
}

/** The `scale` that the kernels' DC transforms take. */
@inline
export function dcScale(quantiser: usize): i32 {
  return FLAT_WEIGHT * load<i16>(quantiser, SCALES);
}
