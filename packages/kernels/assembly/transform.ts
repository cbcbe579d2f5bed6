// Inverse transforms (8.5.12.2, 8.5.13) of scaled 16-bit coefficients.
//
// Coefficients are stored a column to a vector, so that the row transform needs no transposition first. Two 4x4
// blocks that lie side by side form a pair of 64 bytes: c[y][x] of the left one is entry 8x + y, and of the right one
// entry 8x + y + 4. In an 8x8 block c[y][x] is entry 8x + y.
import {
  load4x4,
  store4x4,
  storeHalves,
  storeTransposed32,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from './simd';

export const PAIR_BYTES: usize = 64;
/** Two pairs, or one 8x8 block. */
export const QUADRANT_BYTES: usize = 2 * PAIR_BYTES;
/** From the left block of a pair to the right one. */
export const RIGHT_BLOCK: usize = 8;

/** Adds two rows of eight residuals, still scaled by 64, to the samples at `to`. */
@inline
function addRows(to: usize, stride: usize, upper: v128, lower: v128): void {
  const first = i16x8.add(v128.load8x8_u(to), i16x8.shr_s(upper, 6));
  const second = i16x8.add(v128.load8x8_u(to + stride), i16x8.shr_s(lower, 6));
  storeHalves(to, to + stride, i8x16.narrow_i16x8_u(first, second));
}

@inline
function transformPair(pair: usize, to: usize, stride: usize, add: bool): void {
  const d0 = v128.load(pair);
  const d1 = v128.load(pair, 16);
  const d2 = v128.load(pair, 32);
  const d3 = v128.load(pair, 48);
  const e0 = i16x8.add(d0, d2);
  const e1 = i16x8.sub(d0, d2);
  const e2 = i16x8.sub(i16x8.shr_s(d1, 1), d3);
  const e3 = i16x8.add(d1, i16x8.shr_s(d3, 1));
  const f0 = i16x8.add(e0, e3);
  const f1 = i16x8.add(e1, e2);
  const f2 = i16x8.sub(e1, e2);
  const f3 = i16x8.sub(e0, e3);

  const leftUpper = zipLow32(zipLow16(f0, f1), zipLow16(f2, f3));
  const leftLower = zipHigh32(zipLow16(f0, f1), zipLow16(f2, f3));
  const rightUpper = zipLow32(zipHigh16(f0, f1), zipHigh16(f2, f3));
  const rightLower = zipHigh32(zipHigh16(f0, f1), zipHigh16(f2, f3));
  const r0 = i16x8.add(zipLow64(leftUpper, rightUpper), i16x8.splat(32));
  const r1 = zipHigh64(leftUpper, rightUpper);
  const r2 = zipLow64(leftLower, rightLower);
  const r3 = zipHigh64(leftLower, rightLower);

  const g0 = i16x8.add(r0, r2);
  const g1 = i16x8.sub(r0, r2);
  const g2 = i16x8.sub(i16x8.shr_s(r1, 1), r3);
  const g3 = i16x8.add(r1, i16x8.shr_s(r3, 1));
  const h0 = i16x8.add(g0, g3);
  const h1 = i16x8.add(g1, g2);
  const h2 = i16x8.sub(g1, g2);
  const h3 = i16x8.sub(g0, g3);
  if (add) {
    addRows(to, stride, h0, h1);
    addRows(to + 2 * stride, stride, h2, h3);
  } else {
    v128.store(to, zipLow64(h0, h1));
    v128.store(to, zipLow64(h2, h3), 16);
    v128.store(to, zipHigh64(h0, h1), 32);
    v128.store(to, zipHigh64(h2, h3), 48);
  }
}

/** Transforms a pair and adds it to the 8x4 samples at `to`. */
export function addPair(to: usize, stride: usize, pair: usize): void {
  transformPair(pair, to, stride, true);
}

/** Transforms a pair into two residual blocks of 32 bytes for `addResidual4x4`: Intra_4x4 predicts in between. */
export function pairToResiduals(residuals: usize, pair: usize): void {
  transformPair(pair, residuals, 0, false);
}

export function addResidual4x4(to: usize, stride: usize, residual: usize): void {
  const samples = load4x4(to, stride);
  const upper = i16x8.add(i16x8.extend_low_i8x16_u(samples), i16x8.shr_s(v128.load(residual), 6));
  const lower = i16x8.add(i16x8.extend_high_i8x16_u(samples), i16x8.shr_s(v128.load(residual, 16), 6));
  store4x4(to, stride, i8x16.narrow_i16x8_u(upper, lower));
}

const TRANSPOSED = memory.data(128, 16);

/** One pass over eight vectors. The first pass stores its result transposed; the last adds it to the picture. */
@inline
function transformEight(from: usize, to: usize, stride: usize, last: bool): void {
  const d0 = last ? i16x8.add(v128.load(from), i16x8.splat(32)) : v128.load(from);
  const d1 = v128.load(from, 16);
  const d2 = v128.load(from, 32);
  const d3 = v128.load(from, 48);
  const d4 = v128.load(from, 64);
  const d5 = v128.load(from, 80);
  const d6 = v128.load(from, 96);
  const d7 = v128.load(from, 112);
  const e0 = i16x8.add(d0, d4);
  const e1 = i16x8.sub(i16x8.sub(i16x8.sub(d5, d3), d7), i16x8.shr_s(d7, 1));
  const e2 = i16x8.sub(d0, d4);
  const e3 = i16x8.sub(i16x8.sub(i16x8.add(d1, d7), d3), i16x8.shr_s(d3, 1));
  const e4 = i16x8.sub(i16x8.shr_s(d2, 1), d6);
  const e5 = i16x8.add(i16x8.add(i16x8.sub(d7, d1), d5), i16x8.shr_s(d5, 1));
  const e6 = i16x8.add(d2, i16x8.shr_s(d6, 1));
  const e7 = i16x8.add(i16x8.add(i16x8.add(d3, d5), d1), i16x8.shr_s(d1, 1));
  const f0 = i16x8.add(e0, e6);
  const f1 = i16x8.add(e1, i16x8.shr_s(e7, 2));
  const f2 = i16x8.add(e2, e4);
  const f3 = i16x8.add(e3, i16x8.shr_s(e5, 2));
  const f4 = i16x8.sub(e2, e4);
  const f5 = i16x8.sub(i16x8.shr_s(e3, 2), e5);
  const f6 = i16x8.sub(e0, e6);
  const f7 = i16x8.sub(e7, i16x8.shr_s(e1, 2));
  const g0 = i16x8.add(f0, f7);
  const g1 = i16x8.add(f2, f5);
  const g2 = i16x8.add(f4, f3);
  const g3 = i16x8.add(f6, f1);
  const g4 = i16x8.sub(f6, f1);
  const g5 = i16x8.sub(f4, f3);
  const g6 = i16x8.sub(f2, f5);
  const g7 = i16x8.sub(f0, f7);
  if (last) {
    addRows(to, stride, g0, g1);
    addRows(to + 2 * stride, stride, g2, g3);
    addRows(to + 4 * stride, stride, g4, g5);
    addRows(to + 6 * stride, stride, g6, g7);
  } else {
    storeTransposed32(to, zipLow16(g0, g1), zipLow16(g2, g3), zipLow16(g4, g5), zipLow16(g6, g7));
    storeTransposed32(to + 64, zipHigh16(g0, g1), zipHigh16(g2, g3), zipHigh16(g4, g5), zipHigh16(g6, g7));
  }
}

/** Transforms an 8x8 block and adds it to the samples at `to`. */
export function addBlock8x8(to: usize, stride: usize, block: usize): void {
  transformEight(block, TRANSPOSED, 0, false);
  transformEight(TRANSPOSED, to, stride, true);
}
