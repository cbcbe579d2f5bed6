import { averagePsnr } from '../quality.js';
import { type Results, type ScoredPicture, type TrialResult, pictureCount } from '../results/summary.js';
import { conditionTables, holeTables, method, overallTable } from '../results/tables.js';
import { warningsOf } from '../results/warnings.js';
import { gainChart, legend, psnrCharts } from './charts.js';
import type { Exhibit } from './exhibits.js';
import { sideBySide } from './gallery.js';
import { type Markup, markup } from './markup.js';
import { STYLE } from './style.js';
import { table } from './table.js';

const figure = (body: Markup, caption: string): Markup =>
  markup`<figure>${body}<figcaption>${caption}</figcaption></figure>\n`;

function gainFigure({ plan, overall }: Results): Markup {
  const names = plan.variants.map(({ name }) => name);
  const gains = overall.map(({ gain }) => gain);
  const intervals = gains[0].ci95 === undefined ? '' : ', with their 95 % confidence intervals';
  const chart = gainChart(names, gains, `Gain in luma PSNR over ${names[plan.baseline]}, dB`);
  return figure(chart, `Paired gains over all clips and losses${intervals}.`);
}

/** Each picture's luma PSNR, over the seeds and the scored views; infinite if it never has any error. */
function psnrByPicture({ plan }: Results, trials: readonly TrialResult[]): number[] {
  const instants = Array.from({ length: pictureCount(trials[0]) }, (): ScoredPicture[] => []);
  for (const scored of trials.flatMap(({ pictures }) => pictures)) instants[scored.picture].push(scored);
  const isPerfect = ({ errors }: ScoredPicture): boolean => errors[0] === 0;
  return instants.map((pictures) => (pictures.every(isPerfect) ? Infinity : averagePsnr(pictures, 0, plan.average)));
}

function describeClip({ plan, conditions }: Results, clip: number): string {
  const { stream, encode } = plan.clips[clip];
  const [[trial]] = conditions.filter((condition) => condition.clip === clip)[0].trials;
  const listed = (settings: object): string =>
    Object.entries(settings)
      .map((entry) => entry.join(' '))
      .join(', ');
  const own = plan.losses.flatMap((loss) =>
    loss.encode ? [` For the loss "${loss.name}": ${listed(loss.encode)}.`] : [],
  );
  const coding = stream ? 'from a given stream' : `encoded with ${listed(encode) || 'the default settings'}`;
  return `${pictureCount(trial)} pictures, ${coding}.${own.join('')}`;
}

function clipSection(results: Results, clip: number, exhibits: readonly Exhibit[]): Markup {
  const { plan, conditions } = results;
  const { name } = plan.clips[clip];
  const curves = conditions
    .filter((condition) => condition.clip === clip)
    .map(({ loss, trials }) => ({
      title: plan.losses[loss].name,
      series: trials.map((each) => psnrByPicture(results, each)),
    }));
  const lines = markup`${legend(plan.variants.map((variant) => variant.name))}${psnrCharts(curves)}`;
  const pictures = exhibits.filter((exhibit) => exhibit.clip === clip).map((exhibit) => sideBySide(results, exhibit));
  return markup`<h2>${name}</h2><p class="method">${describeClip(results, clip)}</p>
    ${figure(lines, `Luma PSNR of each picture of ${name}, averaged over the seeds.`)}
    ${pictures.map(({ body, caption }) => figure(body, `Among the worst pictures: ${caption}`))}`;
}

/** The whole report as one HTML page that loads nothing and runs no script. */
export function resultsPage(results: Results, exhibits: readonly Exhibit[]): string {
  const { title, description, clips, variants } = results.plan;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head><body>
<h1>${title}</h1>${description && markup`<p>${description}</p>`}<p class="method">${method(results)}</p>
${warningsOf(results).map((warning) => markup`<p class="warning"><strong>Warning.</strong> ${warning}</p>\n`)}${table(overallTable(results))}${variants.length > 1 && gainFigure(results)}${[...conditionTables(results), ...holeTables(results)].map(table)}
${clips.map((_, clip) => clipSection(results, clip, exhibits))}</body></html>
`.text;
}
