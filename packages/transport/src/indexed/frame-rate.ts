// A container rounds each time to its ticks, which in Matroska are milliseconds: 29.97 frames a second become steps
// of 33 and 34. The exact rate is the one that keeps all the times within a tick of their places.
import type { Ratio } from '@framemend/bitstream-model';
import { lowestTerms } from './geometry.js';
import type { Sample } from './track.js';

/** Rates are whole, or whole ones slowed by 1000/1001, or else simple fractions such as 12.5. */
const FRACTIONS = [2, 3, 4, 5, 10, 100];
/** A stated frame duration may be rounded to microseconds. */
const STATED_TOLERANCE = 1e-6;
/** Allows for arithmetic in seconds. */
const ROUNDING_TICKS = 1.01;

const durationOf = ({ numerator, denominator }: Ratio): number => denominator / numerator;

/** The simple rates near one frame in `duration` seconds, the most usual first. */
function ratesNear(duration: number): Ratio[] {
  const [whole, ...fractions] = [1, ...FRACTIONS].map((parts) => lowestTerms(Math.round(parts / duration), parts));
  const slowed = lowestTerms(1000 * Math.round(1.001 / duration), 1001);
  return [whole, slowed, ...fractions].filter(({ numerator }) => numerator > 0);
}

/** The steady frame rates that fit the times of `samples`, the likeliest first. Frames may be missing among them. */
export function fittingRates(samples: readonly Sample[]): Ratio[] {
  const sorted = [...new Set(samples.flatMap(({ pts }) => pts ?? []))].sort((a, b) => a - b);
  if (sorted.length === 0) return [];
  const { ticksPerSecond, frameDuration } = samples[0].clock;
  const steps = sorted.slice(1).map((time, index) => time - sorted[index]);
  const shortest = Math.min(...steps);
  let count = 0;
  const places = [0, ...steps.map((step) => (count += Math.round(step / shortest)))];
  const fits = (rate: Ratio): boolean => {
    const errors = sorted.map((time, index) => time - places[index] * durationOf(rate));
    return (Math.max(...errors) - Math.min(...errors)) * ticksPerSecond <= ROUNDING_TICKS;
  };
  const stated =
    frameDuration &&
    ratesNear(frameDuration).find((rate) => Math.abs(durationOf(rate) - frameDuration) < STATED_TOLERANCE);
  if (stated && fits(stated)) return [stated];
  if (count === 0) return [];
  const span = sorted.at(-1)! - sorted[0];
  return [...ratesNear(span / count), lowestTerms(count * ticksPerSecond, Math.round(span * ticksPerSecond))].filter(
    fits,
  );
}
