// The results for programs to read.
import type { Plan } from '../experiment/plan.js';
import { averagePsnr } from '../quality.js';
import { type Row, toCsv } from './csv.js';
import { type Results, type Summary, type TrialResult, figuresOf, pictureCount } from './summary.js';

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
    lostMacroblocks: trial.pictures.reduce((sum, picture) => sum + picture.lostMacroblocks, 0),
    ...figuresOf(plan, trial),
  };
}

type Labelled = { readonly clip?: string; readonly loss?: string; readonly config: string; readonly summary: Summary };

function labelledSummaries({ plan, conditions, overall }: Results): Labelled[] {
  const labelled = (summaries: readonly Summary[], clip?: string, loss?: string): Labelled[] =>
    summaries.map((summary, variant) => ({ clip, loss, config: plan.variants[variant].name, summary }));
  const each = conditions.flatMap(({ clip, loss, summaries }) =>
    labelled(summaries, plan.clips[clip].name, plan.losses[loss].name),
  );
  return [...each, ...labelled(overall)];
}

/** A row for each trial. */
export const trialsCsv = ({ plan, trials }: Results): string => toCsv(trials.map((trial) => trialRow(plan, trial)));

/** A row for each clip, loss and config; then, with no clip and loss, one for each config over all of them. */
export function summaryCsv(results: Results): string {
  const flat = ({ summary, ...labels }: Labelled): Row => {
    const columns = Object.entries(summary).flatMap(([key, { mean, ci95 }]) => [
      [key, mean],
      [`${key}Ci95`, ci95],
    ]);
    return { ...labels, ...Object.fromEntries(columns) };
  };
  return toCsv(labelledSummaries(results).map(flat));
}

/** Both tables, the configs as they ran, and each picture's luma PSNR. */
export function resultsJson(results: Results): string {
  const { plan } = results;
  const { title, description, seeds, view, average, variants } = plan;
  const trials = results.trials.map((trial) => {
    const byView = [...new Set(trial.pictures.map((picture) => picture.view))].map((scored) => {
      const pictures = trial.pictures.filter((picture) => picture.view === scored);
      return [
        scored ? 'right' : 'left',
        pictures.map((picture) => Number(averagePsnr([picture], 0, average).toFixed(3))),
      ];
    });
    return { ...trialRow(plan, trial), psnrYByPicture: Object.fromEntries(byView) };
  });
  const summary = labelledSummaries(results).map(({ summary: figures, ...labels }) => ({ ...labels, ...figures }));
  const setting = {
    title,
    description,
    seeds,
    view,
    average,
    baseline: variants[plan.baseline].name,
    clips: plan.clips.map(({ name, stream, encode }) => ({ name, encode: stream ? undefined : encode })),
    configs: variants,
  };
  return `${JSON.stringify({ version: RESULTS_VERSION, ...setting, summary, trials })}\n`;
}
