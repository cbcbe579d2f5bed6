// The frame rate and the sampling rate. Where neither is stated, the amount of sound to each frame gives their ratio,
// and any pair of rates with that ratio keeps the two in step.
import type { Ratio } from '@framemend/bitstream-model';
import { cheapest, mean, range, sum } from './statistics.js';

/** Where sound ends and a frame follows: how many frames and how many samples have come before. */
export interface Mark {
  readonly frames: number;
  readonly samples: number;
}

/** How many samples go with a frame. `error` is relative. */
export interface Proportion {
  readonly value: number;
  readonly error: number;
}

const whole = (numerator: number): Ratio => ({ numerator, denominator: 1 });
const slowed = (rate: number): Ratio => ({ numerator: 1000 * rate, denominator: 1001 });
export const valueOf = ({ numerator, denominator }: Ratio): number => numerator / denominator;

/** What players assume of a stream that states none. */
export const DEFAULT_RATE = whole(25);
/** The likeliest first. */
const FRAME_RATES = [
  ...[whole(25), whole(30), slowed(30), whole(24), slowed(24), whole(50), whole(60), slowed(60)],
  ...[15, 20, 10, 12].map(whole),
  ...[{ numerator: 25, denominator: 2 }, slowed(15), slowed(120)],
  ...[48, 100, 120, 90, 200, 240, 5, 6, 8, 16, 18, 1, 2, 3, 4].map(whole),
];
/** A rate is as usual as it claims to be if it is this near, relatively. */
const ROUNDING = 1e-4;
/** What it costs, in squared standard errors, for a rate to be one place later in its list. */
const RANK_COST = { frames: 0.15, sound: 0.6 };
/** A recorder's two clocks may differ by this much, relatively. */
const CLOCK_ERROR = 1e-4;
/** The sound belies a rate that is more standard errors off than this, and more than this share. */
const MAX_ERRORS = 4;
const MAX_MISMATCH = 0.02;
const LEAST_MARKS = 3;

/** A rate as a fraction: a usual one if it is near enough, else in thousandths. */
export function ratioOf(rate: number): Ratio {
  const simple = [
    whole(Math.round(rate)),
    slowed(Math.round(rate)),
    ...range(2, 10).map((denominator) => ({ numerator: Math.round(rate * denominator), denominator })),
  ];
  return (
    simple.find((ratio) => Math.abs(valueOf(ratio) / rate - 1) < (ratio.denominator === 1001 ? 2 : 1) * ROUNDING) ?? {
      numerator: Math.max(Math.round(1000 * rate), 1),
      denominator: 1000,
    }
  );
}

/** The common slope of lines through each series of marks. A series ends where something may be lost. */
export function proportionOf(series: readonly (readonly Mark[])[]): Proportion | undefined {
  const centred = series.flatMap((marks) => {
    const [x, y] = [mean(marks.map(({ frames }) => frames)), mean(marks.map(({ samples }) => samples))];
    return marks.length > 1 ? marks.map(({ frames, samples }) => [frames - x, samples - y]) : [];
  });
  const squares = sum(centred.map(([x]) => x * x));
  const value = sum(centred.map(([x, y]) => x * y)) / squares;
  if (centred.length < LEAST_MARKS || !(value > 0)) return undefined;
  const variance = sum(centred.map(([x, y]) => (y - value * x) ** 2)) / (centred.length - 2);
  // Few marks may lie on a line by chance, though each is only good to a part of a frame.
  const least = (value / 4) ** 2;
  return { value, error: Math.hypot(Math.sqrt(Math.max(variance, least) / squares) / value, CLOCK_ERROR) };
}

export interface Rates {
  readonly frameRate: Ratio;
  readonly soundRate: number;
  /** The frame rate is not the one that was stated. */
  readonly isMeasured: boolean;
}

/** `stated` gives way to the sound only if `mayOverrule`. */
export function chooseRates(
  stated: Ratio | undefined,
  mayOverrule: boolean,
  soundRates: readonly number[],
  proportion: Proportion | undefined,
): Rates {
  if (!proportion) return { frameRate: stated ?? DEFAULT_RATE, soundRate: soundRates[0], isMeasured: !stated };
  const { value, error } = proportion;
  const mismatch = (frameRate: Ratio, soundRate: number): number =>
    Math.abs(Math.log(soundRate / valueOf(frameRate) / value));
  const best = (frameRates: readonly Ratio[]): Omit<Rates, 'isMeasured'> =>
    cheapest(
      frameRates.flatMap((frameRate) => soundRates.map((soundRate) => ({ frameRate, soundRate }))),
      ({ frameRate, soundRate }) =>
        (mismatch(frameRate, soundRate) / error) ** 2 +
        RANK_COST.frames * frameRates.indexOf(frameRate) +
        RANK_COST.sound * soundRates.indexOf(soundRate),
    )!;
  if (stated) {
    const { soundRate } = best([stated]);
    const fits = mismatch(stated, soundRate) <= Math.max(MAX_ERRORS * error, MAX_MISMATCH);
    if (fits || !mayOverrule) return { frameRate: stated, soundRate, isMeasured: false };
  }
  const usual = best(FRAME_RATES);
  if (mismatch(usual.frameRate, usual.soundRate) <= MAX_ERRORS * error) return { ...usual, isMeasured: true };
  return { frameRate: ratioOf(soundRates[0] / value), soundRate: soundRates[0], isMeasured: true };
}
