import type { PlainPlane, Plane } from '@framemend/bitstream-model';
import { PEAK, comparable } from './planes.js';

/** Windows are two cells wide and high, and start at every cell. */
const CELL = 4;
const WINDOW_SAMPLES = 4 * CELL * CELL;
/** Per cell: the sums of a, of b, of a² + b², and of a·b. */
const MOMENTS = 4;

// The stabilising constants, scaled to work on sums. Wang et al. would have the first 64 times larger; this is the
// value behind the figures that x264 and FFmpeg print.
const LUMINANCE_CONSTANT = (0.01 * PEAK) ** 2 * WINDOW_SAMPLES;
const CONTRAST_CONSTANT = (0.03 * PEAK) ** 2 * WINDOW_SAMPLES * (WINDOW_SAMPLES - 1);

function sumCellRow(a: Plane, b: Plane, top: number, moments: Int32Array): void {
  const first = a.data;
  const second = b.data;
  for (let cell = 0; cell < moments.length / MOMENTS; cell++) {
    let sumA = 0;
    let sumB = 0;
    let squares = 0;
    let products = 0;
    for (let y = top; y < top + CELL; y++) {
      for (let i = y * a.stride + cell * CELL, j = y * b.stride + cell * CELL, end = i + CELL; i < end; i++, j++) {
        const p = first[i];
        const q = second[j];
        sumA += p;
        sumB += q;
        squares += p * p + q * q;
        products += p * q;
      }
    }
    moments[cell * MOMENTS] = sumA;
    moments[cell * MOMENTS + 1] = sumB;
    moments[cell * MOMENTS + 2] = squares;
    moments[cell * MOMENTS + 3] = products;
  }
}

function windowSum(upper: Int32Array, lower: Int32Array, at: number): number {
  return upper[at] + upper[at + MOMENTS] + lower[at] + lower[at + MOMENTS];
}

function windowSimilarity(upper: Int32Array, lower: Int32Array, at: number): number {
  const sumA = windowSum(upper, lower, at);
  const sumB = windowSum(upper, lower, at + 1);
  const squaredSums = sumA * sumA + sumB * sumB;
  const variances = windowSum(upper, lower, at + 2) * WINDOW_SAMPLES - squaredSums;
  const covariance = windowSum(upper, lower, at + 3) * WINDOW_SAMPLES - sumA * sumB;
  const luminance = (2 * sumA * sumB + LUMINANCE_CONSTANT) / (squaredSums + LUMINANCE_CONSTANT);
  return (luminance * (2 * covariance + CONTRAST_CONSTANT)) / (variances + CONTRAST_CONSTANT);
}

/**
 * The structural similarity (doi 10.1109/TIP.2003.819861) of two planes of one size, at least 8x8: 1 if they are
 * equal, and less the more they differ. It is the mean over unweighted 8x8 windows, 4 samples apart.
 */
export function ssim(first: PlainPlane, second: PlainPlane): number {
  const [a, b] = comparable(first, second);
  const columns = Math.floor(a.width / CELL);
  const rows = Math.floor(a.height / CELL);
  if (columns < 2 || rows < 2) throw new RangeError(`SSIM needs 8x8 samples or more, not ${a.width}x${a.height}`);
  let upper = new Int32Array(columns * MOMENTS);
  let lower = new Int32Array(columns * MOMENTS);
  sumCellRow(a, b, 0, upper);
  let total = 0;
  for (let row = 1; row < rows; row++) {
    sumCellRow(a, b, row * CELL, lower);
    for (let column = 0; column < columns - 1; column++) total += windowSimilarity(upper, lower, column * MOMENTS);
    [upper, lower] = [lower, upper];
  }
  return total / ((rows - 1) * (columns - 1));
}
