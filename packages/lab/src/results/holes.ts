// Which step filled how many holes of which class.
import { LAST_RESORT, type Pipelines, macroblockClasses } from '@framemend/runner';

/** Holes by class, then by step. The steps are in the order of their pipeline, and the last resort ends each. */
export type HoleCounts = Record<string, Record<string, number>>;

/** One step's holes in one class. */
export interface HoleShare {
  readonly class: string;
  readonly step: string;
  readonly holes: number;
  /** Of all the config's holes, from 0 to 1. */
  readonly share: number;
}

/** Counts to start from. */
export function noHoles({ classes = macroblockClasses, steps }: Pipelines<string>): HoleCounts {
  const zeros = (name: string): HoleCounts[string] =>
    Object.fromEntries([...steps[name].map((step) => [step.name, 0]), [LAST_RESORT, 0]]);
  return Object.fromEntries(classes.map((name) => [name, zeros(name)]));
}

export const holesIn = (shares: readonly HoleShare[]): number => shares.reduce((sum, { holes }) => sum + holes, 0);

/** Over trials of one config, with every hole weighing the same. It is empty for FFmpeg. */
export function sharesOf(trials: readonly { readonly holes?: HoleCounts }[]): HoleShare[] {
  const counted = Object.entries(trials[0].holes ?? {}).flatMap(([name, steps]) =>
    Object.keys(steps).map((step) => {
      const holes = trials.reduce((sum, trial) => sum + (trial.holes?.[name][step] ?? 0), 0);
      return { class: name, step, holes, share: 0 };
    }),
  );
  const total = holesIn(counted) || 1;
  return counted.map((each) => ({ ...each, share: each.holes / total }));
}

/** The share of all holes that some steps filled. */
export const shareOf = (shares: readonly HoleShare[]): number => shares.reduce((sum, { share }) => sum + share, 0);

export const ofLastResort = (shares: readonly HoleShare[]): HoleShare[] =>
  shares.filter(({ step }) => step === LAST_RESORT);

/** A share as a table shows it. Only none at all reads as 0. */
export function percent(share: number): string {
  const rounded = (100 * share).toFixed(1);
  return `${share === 0 ? '0' : rounded === '0.0' ? 'under 0.1' : rounded} %`;
}
