// Deblocking of one edge of a macroblock (8.7.2). `at` is the first q0 sample. `bS` holds a strength per four luma
// lines, a byte each, lowest first; either all are 4 or none is. indexA and indexB are qPav plus the slice's offsets,
// not yet clipped.
import { filterChromaHorizontal, filterChromaVertical, filterLumaHorizontal, filterLumaVertical } from './edge-lanes';
import { zipLow16, zipLow64, zipLow8 } from './simd';

/** The tables repeat their ends as far as the offsets reach, which saves clipping. */
const REACH = 12;

// Table 8-16.
const ALPHA = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 5, 6, 7, 8, 9, 10, 12, 13,
  15, 17, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255, 255,
  255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
]);
const BETA = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6,
  6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18, 18, 18, 18, 18, 18, 18,
  18, 18, 18, 18, 18, 18,
]);
/** Table 8-17: per indexA, tC0 for bS 0 to 3. */
const TC0 = memory.data<u8>(
  [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1,
    0, 1, 1, 2, 0, 1, 1, 2, 0, 1, 1, 2, 0, 1, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 2, 3, 0, 2, 2, 4, 0, 2, 3, 4, 0, 2, 3,
    4, 0, 3, 3, 5, 0, 3, 4, 6, 0, 3, 4, 6, 0, 4, 5, 7, 0, 4, 5, 8, 0, 4, 6, 9, 0, 5, 7, 10, 0, 6, 8, 11, 0, 6, 8, 13, 0,
    7, 10, 14, 0, 8, 11, 16, 0, 9, 12, 18, 0, 10, 13, 20, 0, 11, 15, 23, 0, 13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25, 0,
    13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25, 0, 13, 17, 25,
    0, 13, 17, 25, 0, 13, 17, 25,
  ],
  4,
);

@inline
export function alphaAt(indexA: i32): usize {
  return ALPHA + REACH + indexA;
}

@inline
export function betaAt(indexB: i32): usize {
  return BETA + REACH + indexB;
}

@inline
export function tc0At(indexA: i32): usize {
  return TC0 + 4 * (REACH + indexA);
}

@inline
function isStrong(bS: u32): bool {
  return (bS & 4) !== 0;
}

@inline
function filterLumaEdge(at: usize, stride: usize, vertical: bool, bS: u32, indexA: i32, indexB: i32): void {
  const four = i32x4.splat(bS);
  const lanes = zipLow16(zipLow8(four, four), zipLow8(four, four));
  const alpha = v128.andnot(v128.load8_splat(alphaAt(indexA)), i8x16.eq(lanes, i8x16.splat(0)));
  const beta = v128.load8_splat(betaAt(indexB));
  const tc0 = i8x16.swizzle(v128.load32_zero(tc0At(indexA)), lanes);
  if (vertical) filterLumaVertical(at, stride, isStrong(bS), alpha, beta, tc0);
  else filterLumaHorizontal(at, stride, isStrong(bS), alpha, beta, tc0);
}

export function deblockLumaVertical(at: usize, stride: usize, bS: u32, indexA: i32, indexB: i32): void {
  filterLumaEdge(at, stride, true, bS, indexA, indexB);
}

export function deblockLumaHorizontal(at: usize, stride: usize, bS: u32, indexA: i32, indexB: i32): void {
  filterLumaEdge(at, stride, false, bS, indexA, indexB);
}

@inline
function filterChromaEdge(
  at: usize,
  cr: usize,
  stride: usize,
  vertical: bool,
  bS: u32,
  qpCb: i32,
  qpCr: i32,
  offsetA: i32,
  offsetB: i32,
): void {
  const four = i32x4.splat(bS);
  const lanes = zipLow8(four, four);
  const alphas = zipLow64(v128.load8_splat(alphaAt(qpCb + offsetA)), v128.load8_splat(alphaAt(qpCr + offsetA)));
  const alpha = v128.andnot(alphas, i8x16.eq(lanes, i8x16.splat(0)));
  const beta = zipLow64(v128.load8_splat(betaAt(qpCb + offsetB)), v128.load8_splat(betaAt(qpCr + offsetB)));
  const tc0 = zipLow64(
    i8x16.swizzle(v128.load32_zero(tc0At(qpCb + offsetA)), lanes),
    i8x16.swizzle(v128.load32_zero(tc0At(qpCr + offsetA)), lanes),
  );
  if (vertical) filterChromaVertical(at, cr, stride, isStrong(bS), alpha, beta, tc0);
  else filterChromaHorizontal(at, cr, stride, isStrong(bS), alpha, beta, tc0);
}

/** Cb at `at` and Cr `cr` bytes further, each with its own qPav. */
export function deblockChromaVertical(
  at: usize,
  cr: usize,
  stride: usize,
  bS: u32,
  qpCb: i32,
  qpCr: i32,
  offsetA: i32,
  offsetB: i32,
): void {
  filterChromaEdge(at, cr, stride, true, bS, qpCb, qpCr, offsetA, offsetB);
}

export function deblockChromaHorizontal(
  at: usize,
  cr: usize,
  stride: usize,
  bS: u32,
  qpCb: i32,
  qpCr: i32,
  offsetA: i32,
  offsetB: i32,
): void {
  filterChromaEdge(at, cr, stride, false, bS, qpCb, qpCr, offsetA, offsetB);
}
