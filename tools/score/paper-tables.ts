// The tables of the published methods: docs/motion-class.md, docs/sobel-adt.md and docs/strategies.md.
import { mean } from '../../packages/lab/src/quality.js';
import { KINDS, type Kind } from './kinds.js';
import type { Method } from './playing.js';
import { type Table, cells, code, fixed, lumaOf } from './table.js';

type Settings = Record<string, string | number | boolean>;

/** What the end of a case's name says of its loss. */
const LOSSES: [RegExp, string][] = [
  [/-rows-(\d+)$/, ', $1 %, rows'],
  [/(?:-fmo)?-(\d+)$/, ', $1 %'],
  [/-checker$/, ', one slice group'],
];
const labelOf = (name: string): string => LOSSES.reduce((label, [ending, words]) => label.replace(ending, words), name);

/** A row for each case of `kind` and for their mean, then the mean of `other`. The gain is the last method's over `baseline`. */
const byCase = (kind: Kind, other: Kind, methods: string[], baseline: string): Table =>
  async function* (scorer) {
    const rows = [
      ...scorer.casesOf(kind).map((each) => ({ label: labelOf(each.name), cases: [each] })),
      { label: '**mean**', cases: scorer.casesOf(kind) },
      { label: KINDS[other], cases: scorer.casesOf(other) },
    ];
    yield ['clip and loss', ...methods.map(code), `gain over ${code(baseline)}`];
    for (const { label, cases } of rows.filter((row) => row.cases.length > 0)) {
      const figures = await lumaOf(scorer, cases, methods);
      yield [label, ...cells([...figures, figures.at(-1)! - figures[methods.indexOf(baseline)]])];
    }
  };

const byMethod = (kind: Kind, methods: [string, Method][]): Table =>
  async function* (scorer) {
    yield ['change', 'dB'];
    for (const [label, method] of methods) yield [label, fixed(await scorer.mean(scorer.casesOf(kind), method))];
  };

/** A preset with `settings` in each of `steps`, and its label. */
function reading(base: string, steps: string[], settings: Settings, suffix = ''): [string, Method] {
  const entries = Object.entries(settings);
  const set = Object.fromEntries(steps.flatMap((step) => entries.map(([key, value]) => [`${step}.${key}`, value])));
  return [code(entries.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`).join(', ')) + suffix, { base, set }];
}

const WHOLE_BLOCK = ['boundary-match', 'scene-change'];
const EVERY_MATCH = [...WHOLE_BLOCK, 'subblocks'];
const inStereoBma = (settings: Settings) => reading('stereo-bma', ['boundary-match'], settings, ' in `stereo-bma`');
const inAdt = (settings: Settings) => reading('sobel-adt', ['sobel-adt'], settings);

export const motionClass = byCase(
  'stereo',
  'stereo-hard',
  ['copy', 'disparity', 'stereo-bma', 'motion-class'],
  'stereo-bma',
);

export const motionClassReadings = byMethod('stereo', [
  reading('motion-class', WHOLE_BLOCK, { sadPer: 'macroblock' }),
  reading('motion-class', WHOLE_BLOCK, { sadPer: 'hole' }),
  reading('motion-class', EVERY_MATCH, { vectorBlock: 'first' }),
  reading('motion-class', ['subblocks'], { unit: 'whole' }),
  reading('motion-class', ['subblocks'], { searchFrom: 'zero', range: 8 }),
  ['no `filter`', { base: 'motion-class', without: ['filter'] }],
  ['no `maxSad`', reading('motion-class', WHOLE_BLOCK, { maxSad: Number.MAX_SAFE_INTEGER })[1]],
  reading('motion-class', WHOLE_BLOCK, { texture: 1 }),
  reading('motion-class', EVERY_MATCH, { match: 'around' }),
  inStereoBma({ match: 'around' }),
  reading('motion-class', WHOLE_BLOCK, { zero: true }),
  inStereoBma({ zero: true }),
]);

export const sobelAdt = byCase('intra', 'stills', ['wavg', 'directional', 'mdi', 'sobel-adt'], 'wavg');

export const sobelAdtReadings = byMethod('intra', [
  inAdt({ scale: 'samples' }),
  inAdt({ scale: 'step' }),
  inAdt({ spread: 'variance' }),
  inAdt({ spread: 'variance', scale: 'samples' }),
  inAdt({ edgeRuns: 'along-gradient' }),
  inAdt({ sobelAtHole: 'wavg' }),
  inAdt({ oneEnd: 'wavg' }),
  inAdt({ border: 'nearest' }),
  inAdt({ keepStrongest: false }),
  reading('directional', ['directional'], { threshold: 200 }, ' in `directional`'),
]);

const PEER_NAMES = { jm: 'JM 8.6', ffmpeg: 'FFmpeg 5.1' };
const CLASSIC: [Kind, string, keyof typeof PEER_NAMES][] = [
  ['intra', 'wavg', 'jm'],
  ['rows', 'bma', 'jm'],
  ['bursts', 'bma', 'ffmpeg'],
  ['pictures', 'bma', 'ffmpeg'],
  ['ts', 'bma', 'ffmpeg'],
  ['rtp', 'bma', 'ffmpeg'],
];

export const classic: Table = async function* (scorer) {
  yield ['loss', 'preset', 'dB', 'other decoder', 'dB'];
  for (const [kind, preset, peer] of CLASSIC) {
    const cases = scorer.casesOf(kind);
    if (cases.length === 0) continue;
    const theirs = mean(cases.map(({ peers }) => peers?.[peer] ?? NaN));
    yield [KINDS[kind], code(preset), fixed(await scorer.mean(cases, preset)), PEER_NAMES[peer], fixed(theirs)];
  }
};
