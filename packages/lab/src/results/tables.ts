// The tables that the Markdown file and the page share.
import { LAST_RESORT } from '@framemend/runner';
import type { Plan } from '../experiment/plan.js';
import { type HoleShare, ofLastResort, percent, shareOf, sharesOf } from './holes.js';
import type { Estimate } from './statistics.js';
import { type Results, type Summary, trialsOfVariant } from './summary.js';

/** A formatted figure. */
export interface Cell {
  readonly value: string;
  /** The half-width of its confidence interval. */
  readonly margin?: string;
  readonly best?: boolean;
}

export interface Table {
  readonly caption: string;
  /** Over the labels, then over the cells. */
  readonly head: readonly string[];
  /** The last column holds words, not figures. */
  readonly endsInText?: boolean;
  readonly rows: readonly { readonly labels: readonly string[]; readonly cells: readonly Cell[] }[];
}

const plain = ({ mean }: Estimate, decimals = 2): Cell => ({ value: mean.toFixed(decimals) });
const withMargin = (figure: Estimate): Cell => ({ ...plain(figure), margin: figure.ci95?.toFixed(2) });

function signed(figure: Estimate): Cell {
  const cell = withMargin({ ...figure, mean: Math.abs(figure.mean) });
  return Number(cell.value) === 0 ? cell : { ...cell, value: (figure.mean < 0 ? '−' : '+') + cell.value };
}

/** A cell for each config, with the highest marked. */
function ranked(summaries: readonly Summary[], key: keyof Summary, format: (figure: Estimate) => Cell): Cell[] {
  const highest = Math.max(...summaries.map((summary) => summary[key].mean));
  return summaries.map((summary) => ({ ...format(summary[key]), best: summary[key].mean === highest }));
}

/** A row for each config, over all clips and losses. */
export function overallTable(results: Results): Table {
  const { plan, overall } = results;
  const fallen = plan.variants.map((_, variant) => ofLastResort(sharesOf(trialsOfVariant(results, variant))));
  const baselineTime = overall[plan.baseline].decodeMsPerPicture.mean;
  const columns: Record<string, Cell[]> = {
    'Y, dB': ranked(overall, 'psnrY', withMargin),
    'Gain, dB': overall.map(({ gain }, variant) => (variant === plan.baseline ? { value: 'baseline' } : signed(gain))),
    'U, dB': ranked(overall, 'psnrU', plain),
    'V, dB': ranked(overall, 'psnrV', plain),
    SSIM: ranked(overall, 'ssim', (figure) => plain(figure, 4)),
    'ms a picture': overall.map((summary) => plain(summary.decodeMsPerPicture)),
    'Relative time': overall.map((summary) => plain({ mean: summary.decodeMsPerPicture.mean / baselineTime })),
  };
  if (shareOf(fallen.flat()) > 0)
    columns['Last resort'] = fallen.map((shares) => ({ value: shares.length > 0 ? percent(shareOf(shares)) : '–' }));
  return {
    caption: 'Means over all clips and losses. Time is that of decoding and concealing, on one thread.',
    head: ['Config', ...Object.keys(columns)],
    rows: plan.variants.map(({ name }, variant) => ({
      labels: [name],
      cells: Object.values(columns).map((cells) => cells[variant]),
    })),
  };
}

/** Luma PSNR and its gain over the baseline, each with a row for each clip and loss. */
export function conditionTables({ plan, conditions }: Results): Table[] {
  const table = (caption: string, key: keyof Summary, format: (figure: Estimate) => Cell, omitted = -1): Table => {
    const shown = <Item>(items: readonly Item[]): Item[] => items.filter((_, variant) => variant !== omitted);
    const rows = conditions.map(({ clip, loss, summaries }) => {
      return { labels: [plan.clips[clip].name, plan.losses[loss].name], cells: shown(ranked(summaries, key, format)) };
    });
    return { caption, head: ['Clip', 'Loss', ...shown(plan.variants).map(({ name }) => name)], rows };
  };
  const gains = `Gain in luma PSNR over ${plan.variants[plan.baseline].name}, dB, paired on the same damaged streams.`;
  const psnr = table('Luma PSNR, dB.', 'psnrY', withMargin);
  return plan.variants.length > 1 ? [psnr, table(gains, 'gain', signed, plan.baseline)] : [psnr];
}

/** A row for each config and class, with what each step of its pipeline filled. There is none for FFmpeg alone. */
export function holeTables(results: Results): Table[] {
  const describe = (steps: readonly HoleShare[]): string =>
    steps
      .filter(({ step, holes }) => holes > 0 || step !== LAST_RESORT)
      .map(({ step, share }) => `${step} ${percent(share)}`)
      .join(', ');
  const rows = results.plan.variants.flatMap(({ name }, variant) => {
    const shares = sharesOf(trialsOfVariant(results, variant));
    const met = new Set(shares.filter(({ holes }) => holes > 0).map((each) => each.class));
    return Array.from(met, (className) => {
      const steps = shares.filter((each) => each.class === className);
      return { labels: [name, className], cells: [{ value: percent(shareOf(steps)) }, { value: describe(steps) }] };
    });
  });
  const caption =
    "Each config's holes, in all views, by class and by the step that filled them. A class that is not listed had none.";
  return rows.length > 0 ? [{ caption, head: ['Config', 'Class', 'Holes', 'Filled by'], endsInText: true, rows }] : [];
}

function describeAverage({ average, view }: Plan): string {
  const pictures = view === 'both' ? 'pictures' : `pictures of the ${view} view`;
  return average === 'error'
    ? `PSNR is that of the mean error over ${pictures}.`
    : `PSNR is the mean over ${pictures}.`;
}

function describeFfmpeg({ variants }: Plan): string | false {
  const [ffmpeg] = variants.flatMap((each) => ('ffmpeg' in each ? each.ffmpeg : []));
  return (
    Boolean(ffmpeg) && `FFmpeg ${ffmpeg.version} gets the same slices; where it gives no frame, the one before is held.`
  );
}

/** How to read the tables. */
export function method(results: Results): string {
  const { plan } = results;
  const unsourced = plan.clips.filter((clip) => clip.stream === clip.original.left).map(({ name }) => name);
  return [
    describeAverage(plan),
    unsourced.length > 0 && `The loss-free decode stands for the original of ${unsourced.join(', ')}.`,
    plan.seeds.length > 1 && `± gives the 95 % confidence interval over ${plan.seeds.length} seeds (Student's t).`,
    plan.timestamps &&
      'Frames are aligned by time, and a bare stream is decoded with the times that RTP would give it.',
    describeFfmpeg(plan),
    'The highest figure is in bold.',
  ]
    .filter(Boolean)
    .join(' ');
}
