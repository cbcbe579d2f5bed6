import { mean } from '../quality.js';

/** A mean, and the half-width of its 95 % confidence interval where there are two values or more. */
export interface Estimate {
  readonly mean: number;
  readonly ci95?: number;
}

/** The 97.5th percentile of Student's t for 1 to 5 degrees of freedom, where the series below is too coarse. */
const SMALL_SAMPLE_T = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706];
const NORMAL_PERCENTILE = 1.959964;

/** The 97.5th percentile of Student's t; the series is 26.7.5 of Abramowitz and Stegun. */
function studentT(freedom: number): number {
  const z = NORMAL_PERCENTILE;
  const terms = [
    z,
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return SMALL_SAMPLE_T[freedom - 1] ?? terms.reduce((sum, term, power) => sum + term / freedom ** power, 0);
}

/** The mean of independent samples. */
export function estimate(samples: readonly number[]): Estimate {
  const centre = mean(samples);
  const freedom = samples.length - 1;
  if (freedom < 1) return { mean: centre };
  const variance = samples.reduce((sum, sample) => sum + (sample - centre) ** 2, 0) / freedom;
  return { mean: centre, ci95: studentT(freedom) * Math.sqrt(variance / samples.length) };
}
