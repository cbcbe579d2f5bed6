// A container rounds each time to its ticks, which in Matroska are milliseconds: 29.97 frames a second become steps
// of 33 and 34. The exact rate is the one that keeps all the times within a tick of their places.
import type { Ratio } from '@framemend/bitstream-model';
import { lowestTerms } from './geometry.js';
import type { Sample, TrackClock } from './track.js';

/** Rates are whole, or whole ones slowed by 1000/1001, or else simple fractions such as 12.5. */
const FRACTIONS = [2, 3, 4, 5, 10, 100];
/** A stated frame duration may be rounded to microseconds. */
const STATED_TOLERANCE = 1e-6;
/** Where the times are not steady throughout, a steady stretch counts if it is this share of them. */
const TELLING_SHARE = 0.4;
/** Allows for arithmetic in seconds. */
const ROUNDING_TICKS = 1.01;

const durationOf = ({ numerator, denominator }: Ratio): number => denominator / numerator;

/** The simple rates near one frame in `duration` seconds, the most usual first. */
function ratesNear(duration: number): Ratio[] {
  const [whole, ...fractions] = [1, ...FRACTIONS].map((parts) => lowestTerms(Math.round(parts / duration), parts));
  const slowed = lowestTerms(1000 * Math.round(1.001 / duration), 1001);
  return [whole, slowed, ...fractions].filter(({ numerator }) => numerator > 0);
}

const stepsOf = (times: readonly number[]): number[] => times.slice(1).map((time, index) => time - times[index]);

/** The rates that fit rising `times`, among which frames may be missing. */
function ratesFor(times: readonly number[], { ticksPerSecond, frameDuration }: TrackClock): Ratio[] {
  const steps = stepsOf(times);
  const shortest = Math.min(...steps);
  let count = 0;
  const places = [0, ...steps.map((step) => (count += Math.round(step / shortest)))];
  const fits = (rate: Ratio): boolean => {
    const errors = times.map((time, index) => time - places[index] * durationOf(rate));
    return (Math.max(...errors) - Math.min(...errors)) * ticksPerSecond <= ROUNDING_TICKS;
  };
  const isStated = (rate: Ratio): boolean => Math.abs(durationOf(rate) - frameDuration!) < STATED_TOLERANCE;
  const stated = frameDuration && ratesNear(frameDuration).find(isStated);
  if (stated && fits(stated)) return [stated];
  if (count === 0) return [];
  const span = times.at(-1)! - times[0];
  const mean = lowestTerms(Math.round(count * ticksPerSecond), Math.round(span * ticksPerSecond));
  return [...ratesNear(span / count), mean].filter(fits);
}

/** The longest stretch of rising `times` whose steps are all the usual one. */
function steadiest(times: readonly number[], { ticksPerSecond }: TrackClock): readonly number[] {
  const steps = stepsOf(times);
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  let [longest, start] = [times.slice(0, 1), 0];
  for (const [index, step] of steps.entries()) {
    if (Math.abs(step - usual) * ticksPerSecond > ROUNDING_TICKS) start = index + 1;
    else if (index + 2 - start > longest.length) longest = times.slice(start, index + 2);
  }
  return longest;
}

/** The steady frame rates that fit the times of `samples`, the likeliest first. */
export function fittingRates(samples: readonly Sample[]): Ratio[] {
  const times = [...new Set(samples.flatMap(({ pts }) => pts ?? []))].sort((a, b) => a - b);
  if (times.length === 0) return [];
  const [{ clock }] = samples;
  const [throughout, stretch] = [ratesFor(times, clock), steadiest(times, clock)];
  return throughout.length > 0 || stretch.length < TELLING_SHARE * times.length ? throughout : ratesFor(stretch, clock);
}
