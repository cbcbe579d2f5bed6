import { DIRECTIONS } from './kernel.js';

/**
 * The edge threshold of one neighbour: mean + c x spread of its edges' magnitudes, where c falls from 1 to 0 as the
 * entropy of their directions rises (equations 8 to 10 of the paper).
 *
 * `tallied` holds the summed magnitude of each direction, the count of edges, and their sum of squares. `unit` is the
 * magnitude that counts as 1; it matters only to a variance, whose unit is the square of the mean's.
 */
export function adaptiveThreshold(tallied: ArrayLike<number>, spread: 'deviation' | 'variance', unit: number): number {
  const count = tallied[DIRECTIONS];
  let sum = 0;
  for (let direction = 0; direction < DIRECTIONS; direction++) sum += tallied[direction];
  let entropy = 0;
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    const share = tallied[direction] / sum;
    if (share > 0) entropy -= share * Math.log2(share);
  }
  const c = 1 - entropy / Math.log2(DIRECTIONS);
  const mean = sum / count;
  const variance = Math.max(0, tallied[DIRECTIONS + 1] / count - mean * mean);
  return mean + c * (spread === 'deviation' ? Math.sqrt(variance) : variance / unit);
}
