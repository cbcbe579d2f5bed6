// What a reader must know before believing the figures.
import type { Plan } from '../experiment/plan.js';
import { ofLastResort, percent, shareOf, sharesOf } from './holes.js';
import { type Results, type TrialResult, trialsOfVariant } from './summary.js';

const quoted = (name: string): string => `"${name}"`;

/** Each kind of warning, for some of an experiment's trials. */
type Check = (plan: Plan, trials: readonly TrialResult[]) => string[];

const byVariant = ({ variants }: Plan, trials: readonly TrialResult[]): TrialResult[][] =>
  variants.map((_, variant) => trials.filter((trial) => trial.variant === variant)).filter((own) => own.length > 0);

const nothingLost: Check = ({ clips, losses }, trials) => {
  const streams = (some: readonly TrialResult[]): number =>
    new Set(some.map(({ clip, loss, seed }) => [clip, loss, seed].join())).size;
  const whole = trials.filter(({ reached }) => !reached);
  if (whole.length === 0) return [];
  const where = new Set(whole.map(({ clip, loss }) => `${quoted(clips[clip].name)} with ${quoted(losses[loss].name)}`));
  return [
    `Nothing was lost from the scored pictures in ${streams(whole)} of ${streams(trials)} damaged streams (${[...where].join(', ')}). ` +
      'Their figures say nothing of concealment, and a picture without any error counts as 68.13 dB.',
  ];
};

const lastResort: Check = (plan, trials) =>
  byVariant(plan, trials).flatMap((own) => {
    const fallen = ofLastResort(sharesOf(own)).filter(({ holes }) => holes > 0);
    if (fallen.length === 0) return [];
    const classes = fallen.map((each) => each.class).join(', ');
    return (
      `${quoted(plan.variants[own[0].variant].name)} left ${percent(shareOf(fallen))} of its holes to the last resort (in ${classes}). ` +
      'For those, its figures measure a copy of the nearest picture, not its steps.'
    );
  });

const idleParts: Check = (plan, trials) =>
  byVariant(plan, trials).flatMap(([{ variant }]) => {
    const chosen = plan.variants[variant];
    return 'ffmpeg' in chosen ? [] : (chosen.warnings ?? []).map((warning) => `In ${quoted(chosen.name)}, ${warning}.`);
  });

/** FFmpeg never makes a frame for a lost picture, which the method says once. */
const shortfall: Check = ({ variants, timestamps }, trials) => {
  const short = trials.filter(({ picturesHeld, variant }) => picturesHeld > 0 && 'config' in variants[variant]).length;
  if (short === 0) return [];
  const caveat = timestamps
    ? 'For the missing pictures, those figures measure a freeze.'
    : 'Unless the missing pictures were the last, those figures are too low; "timestamps": true aligns them.';
  return [
    `In ${short} of ${trials.length} trials the decode had too few pictures, and its last picture was held. ${caveat}`,
  ];
};

/** The warnings that hold for any set of trials, down to one. */
export const warningsOn: Check = (plan, trials) =>
  [nothingLost, lastResort, idleParts, shortfall].flatMap((check) => check(plan, trials));

/** A gain of nothing reads as "no better", where the truth may be "never tried". */
function sameOutput(results: Results): string[] {
  if (!results.trials.some(({ reached }) => reached)) return [];
  const groups = new Map<string, string[]>();
  results.plan.variants.forEach(({ name }, variant) => {
    const totals = trialsOfVariant(results, variant).map(({ pictures }) =>
      pictures.flatMap(({ errors }) => errors).reduce((sum, error) => sum + error),
    );
    groups.set(totals.join(), [...(groups.get(totals.join()) ?? []), quoted(name)]);
  });
  return [...groups.values()]
    .filter((names) => names.length > 1)
    .map(
      (names) =>
        `${names.join(' and ')} scored exactly alike on every stream. What they differ in never ran, or changed nothing.`,
    );
}

function unequalWork({ plan, trials }: Results): string[] {
  if (!plan.variants.some((each) => 'ffmpeg' in each) || trials.every(({ viewsDecoded }) => viewsDecoded < 2))
    return [];
  return [
    'FFmpeg decodes only the left view of a stereo stream and the configs decode both, so their times do not compare.',
  ];
}

/** All warnings about an experiment. */
export const warningsOf = (results: Results): string[] => [
  ...warningsOn(results.plan, results.trials),
  ...sameOutput(results),
  ...unequalWork(results),
];
