// The results for programs to read.
import type { Plan } from '../experiment/plan.js';
import { averagePsnr } from '../quality.js';
import { type Row, toCsv } from './csv.js';
import { holesIn, ofLastResort, shareOf, sharesOf } from './holes.js';
import {
  type Condition,
  type Results,
  type Summary,
  type TrialResult,
  figuresOf,
  pictureCount,
  trialsOfVariant,
} from './summary.js';
import { warningsOf, warningsOn } from './warnings.js';

/** The version of results.json, and of the CSV files' columns. */
const RESULTS_VERSION = 1;

function trialRow(plan: Plan, trial: TrialResult): Row {
  return {
    clip: plan.clips[trial.clip].name,
    loss: plan.losses[trial.loss].name,
    seed: trial.seed,
    config: plan.variants[trial.variant].name,
    pictures: pictureCount(trial),
    picturesHeld: trial.picturesHeld,
    unitsExposed: trial.unitsExposed,
    unitsLost: trial.unitsLost,
    lostMacroblocks: trial.holes && trial.pictures.reduce((sum, picture) => sum + picture.lostMacroblocks, 0),
    ...figuresOf(plan, trial),
  };
}

interface Labelled {
  readonly clip?: string;
  readonly loss?: string;
  readonly config: string;
  readonly summary: Summary;
  readonly trials: readonly TrialResult[];
}

function labelledSummaries(results: Results): Labelled[] {
  const { plan, conditions, overall } = results;
  const labelled = (
    summaries: readonly Summary[],
    trials: Condition['trials'],
    clip?: string,
    loss?: string,
  ): Labelled[] =>
    summaries.map((summary, variant) => ({
      clip,
      loss,
      config: plan.variants[variant].name,
      summary,
      trials: trials[variant],
    }));
  const each = conditions.flatMap(({ clip, loss, summaries, trials }) =>
    labelled(summaries, trials, plan.clips[clip].name, plan.losses[loss].name),
  );
  return [
    ...each,
    ...labelled(
      overall,
      overall.map((_, variant) => trialsOfVariant(results, variant)),
    ),
  ];
}

/** What some trials of one config did with their holes, and what to beware of. Only the last columns vary. */
function holeColumns(plan: Plan, trials: readonly TrialResult[]): Row {
  const shares = sharesOf(trials);
  const isKnown = shares.length > 0;
  return {
    warnings: warningsOn(plan, trials).join(' '),
    holes: isKnown ? holesIn(shares) : undefined,
    lastResortShare: isKnown ? shareOf(ofLastResort(shares)) : undefined,
    ...Object.fromEntries(shares.map((each) => [`${each.class}.${each.step}`, each.share])),
  };
}

/** A row for each trial. */
export const trialsCsv = ({ plan, trials }: Results): string =>
  toCsv(trials.map((trial) => ({ ...trialRow(plan, trial), ...holeColumns(plan, [trial]) })));

/** A row for each clip, loss and config; then, with no clip and loss, one for each config over all of them. */
export function summaryCsv(results: Results): string {
  const flat = ({ summary, trials, ...labels }: Labelled): Row => {
    const columns = Object.entries(summary).flatMap(([key, { mean, ci95 }]) => [
      [key, mean],
      [`${key}Ci95`, ci95],
    ]);
    return { ...labels, ...Object.fromEntries(columns), ...holeColumns(results.plan, trials) };
  };
  return toCsv(labelledSummaries(results).map(flat));
}

/** Both tables, the warnings, the configs as they ran, and each picture's luma PSNR. */
export function resultsJson(results: Results): string {
  const { plan } = results;
  const { title, description, seeds, view, average, timestamps, variants } = plan;
  const trials = results.trials.map((trial) => {
    const byView = [...new Set(trial.pictures.map((picture) => picture.view))].map((scored) => {
      const pictures = trial.pictures.filter((picture) => picture.view === scored);
      return [
        scored ? 'right' : 'left',
        pictures.map((picture) => Number(averagePsnr([picture], 0, average).toFixed(3))),
      ];
    });
    return { ...trialRow(plan, trial), holes: trial.holes, psnrYByPicture: Object.fromEntries(byView) };
  });
  const summary = labelledSummaries(results).map(({ summary: figures, trials: own, ...labels }) => ({
    ...labels,
    ...figures,
    holes: sharesOf(own),
  }));
  const setting = {
    title,
    description,
    seeds,
    view,
    average,
    timestamps,
    baseline: variants[plan.baseline].name,
    clips: plan.clips.map(({ name, stream, encode }) => ({ name, encode: stream ? undefined : encode })),
    configs: variants.map((each) =>
      'ffmpeg' in each
        ? { name: each.name, ffmpeg: { version: each.ffmpeg.version, ec: each.ffmpeg.ec } }
        : { name: each.name, config: each.config, lookahead: each.lookahead },
    ),
  };
  return `${JSON.stringify({ version: RESULTS_VERSION, ...setting, warnings: warningsOf(results), summary, trials })}\n`;
}
