import type { Plan, Trial } from '../experiment/plan.js';
import { type Quality, averagePsnr, mean } from '../quality.js';
import type { HoleCounts } from './holes.js';
import { type Estimate, estimate } from './statistics.js';

/** One view of one picture of a trial. */
export interface ScoredPicture extends Quality {
  /** In display order. */
  readonly picture: number;
  readonly view: number;
  readonly lostMacroblocks: number;
}

/** What a trial measured. */
export interface Measurement {
  readonly pictures: readonly ScoredPicture[];
  readonly unitsExposed: number;
  readonly unitsLost: number;
  /** The loss reached a scored picture. */
  readonly reached: boolean;
  /** In all views. FFmpeg does not tell of its holes. */
  readonly holes?: HoleCounts;
  readonly viewsDecoded: number;
  /** Pictures of the original that the decode lacked, where the picture before was held. */
  readonly picturesHeld: number;
  /** Milliseconds for the whole decode, and the part of them spent concealing, if that is known. */
  readonly decodeMs: number;
  readonly concealMs?: number;
}

export interface TrialResult extends Trial, Measurement {}

/** The figures of one trial. PSNR is in dB. What is not known is NaN. */
export interface Figures {
  readonly psnrY: number;
  readonly psnrU: number;
  readonly psnrV: number;
  readonly ssim: number;
  readonly decodeMsPerPicture: number;
  readonly concealMsPerPicture: number;
}

/** One config's figures over seeds. `gain` is luma PSNR less the baseline's on the same damaged streams. */
export type Summary = Readonly<Record<keyof Figures | 'gain', Estimate>>;

/** A clip under a loss. */
export interface Condition {
  readonly clip: number;
  readonly loss: number;
  /** By variant, then seed. */
  readonly trials: readonly (readonly TrialResult[])[];
  /** By variant. */
  readonly summaries: readonly Summary[];
}

/** An experiment's results. */
export interface Results {
  readonly plan: Plan;
  readonly trials: readonly TrialResult[];
  readonly conditions: readonly Condition[];
  /** By variant, with every condition weighing the same. */
  readonly overall: readonly Summary[];
}

/** The trials of one config, in the order of their damaged streams. */
export const trialsOfVariant = ({ trials }: Results, variant: number): TrialResult[] =>
  trials.filter((trial) => trial.variant === variant);

/** How many instants a trial scored. */
export const pictureCount = ({ pictures }: Measurement): number => pictures[pictures.length - 1].picture + 1;

export function figuresOf({ average }: Plan, trial: Measurement): Figures {
  const [psnrY, psnrU, psnrV] = [0, 1, 2].map((plane) => averagePsnr(trial.pictures, plane, average));
  return {
    psnrY,
    psnrU,
    psnrV,
    ssim: mean(trial.pictures.map(({ ssim }) => ssim)),
    decodeMsPerPicture: trial.decodeMs / pictureCount(trial),
    concealMsPerPicture: (trial.concealMs ?? NaN) / pictureCount(trial),
  };
}

/** One sample for each seed: its mean over the conditions. A condition that ignores the seed joins every sample. */
function summarise(plan: Plan, conditions: readonly Condition['trials'][]): Summary[] {
  const figures = conditions.map((byVariant) => byVariant.map((trials) => trials.map((each) => figuresOf(plan, each))));
  const seeds = Math.max(...figures.map(([trials]) => trials.length));
  const samples = (variant: number, key: keyof Figures): number[] =>
    Array.from({ length: seeds }, (_, seed) =>
      mean(figures.map((each) => (each[variant][seed] ?? each[variant][0])[key])),
    );
  const baseline = samples(plan.baseline, 'psnrY');
  const keys = Object.keys(figures[0][0][0]) as (keyof Figures)[];
  return plan.variants.map((_, variant) => {
    const gain = estimate(samples(variant, 'psnrY').map((psnr, seed) => psnr - baseline[seed]));
    return { gain, ...Object.fromEntries(keys.map((key) => [key, estimate(samples(variant, key))])) } as Summary;
  });
}

/** Groups every trial of a plan, given in the order of `casesOf` and `trialsOf`, and works out the means. */
export function gatherResults(plan: Plan, trials: readonly TrialResult[]): Results {
  const conditions = plan.clips.flatMap((_, clip) =>
    plan.losses.map((_, loss): Condition => {
      const own = trials.filter((trial) => trial.clip === clip && trial.loss === loss);
      const byVariant = plan.variants.map((_, variant) => own.filter((trial) => trial.variant === variant));
      return { clip, loss, trials: byVariant, summaries: summarise(plan, [byVariant]) };
    }),
  );
  const overall = summarise(
    plan,
    conditions.map((condition) => condition.trials),
  );
  return { plan, trials, conditions, overall };
}
