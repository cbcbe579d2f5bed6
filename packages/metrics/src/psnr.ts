import type { PlainPlane, Plane } from '@framemend/bitstream-model';
import { PEAK, comparable } from './planes.js';

function meanSquare(a: Plane, b: Plane): number {
  const { width, height, data: first } = a;
  const second = b.data;
  let total = 0;
  for (let y = 0; y < height; y++) {
    // A row's sum fits 32 bits up to 66,000 samples, and integer additions are the faster ones.
    let row = 0;
    for (let i = y * a.stride, j = y * b.stride, end = i + width; i < end; i++, j++) {
      const difference = first[i] - second[j];
      row = (row + difference * difference) | 0;
    }
    total += row >>> 0;
  }
  return total / (width * height);
}

/** The mean of the squared differences between two planes of one size, in sample values squared. */
export function meanSquaredError(a: PlainPlane, b: PlainPlane): number {
  return meanSquare(...comparable(a, b));
}

/** The peak signal-to-noise ratio, in dB, of a mean squared error between 8-bit samples. `Infinity` for 0. */
export function psnrFromError(error: number): number {
  return 10 * Math.log10(PEAK ** 2 / error);
}

/** The peak signal-to-noise ratio, in dB, between two planes of one size. `Infinity` if they are equal. */
export function psnr(a: PlainPlane, b: PlainPlane): number {
  return psnrFromError(meanSquaredError(a, b));
}
