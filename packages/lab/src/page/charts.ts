// Across a chart, places are percentages and text keeps its size, so that it reads at any width.
import type { Estimate } from '../results/statistics.js';
import { type Markup, markup } from './markup.js';

/** The palette of Okabe and Ito, which colour-blind readers can tell apart, without its yellow. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#222222'];
const DASHES = ['none', '5 3', '1.5 2.5', '8 3 1.5 3'];

const colourOf = (variant: number): string => COLOURS[variant % COLOURS.length];

function stroke(variant: number): Markup {
  const dashes = DASHES[Math.floor(variant / COLOURS.length) % DASHES.length];
  return markup`stroke="${colourOf(variant)}" stroke-dasharray="${dashes}"`;
}

interface Axis {
  readonly ticks: readonly number[];
  readonly at: (value: number) => number;
}

/** Round numbers that span `low` to `high` in about `count` steps of at least `finest`. */
function roundTicks(low: number, high: number, count: number, finest: number): number[] {
  const rough = Math.max((high - low) / count, finest);
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - first + 1) }, (_, tick) => (first + tick) * step);
}

function scale(low: number, high: number, from: number, to: number): Axis['at'] {
  return (value) => from + ((value - low) / (high - low)) * (to - from);
}

function axisOver(values: readonly number[], count: number, finest: number, from: number, to: number): Axis {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const ticks = roundTicks(low, high, count, finest);
  return { ticks, at: scale(ticks[0], ticks[ticks.length - 1], from, to) };
}

const tickText = (tick: number): string => String(Number(tick.toFixed(2))).replace('-', '−');

const upright = (style: string, x: number, from: number, to: number | string): Markup =>
  markup`<line class="${style}" x1="${x}%" x2="${x}%" y1="${from}" y2="${to}"/>`;

/** Says which line is which config. */
export function legend(names: readonly string[]): Markup {
  const entry = (name: string, variant: number): Markup =>
    markup`<li><svg width="24" height="8"><path d="M0 4h24" stroke-width="2.5" ${stroke(variant)}/></svg>${name}</li>`;
  return markup`<ul class="legend">${names.map(entry)}</ul>`;
}

const LINES = { height: 230, top: 10, bottom: 192 };

/** PSNR in dB for each config and picture. */
export interface Curves {
  readonly title: string;
  readonly series: readonly (readonly number[])[];
}

function psnrChart({ title, series }: Curves, y: Axis): Markup {
  const { height, top, bottom } = LINES;
  const last = Math.max(1, series[0].length - 1);
  const x = scale(0, last, 0, 100);
  const line = (values: readonly number[], variant: number): Markup => {
    const step = (psnr: number, picture: number): Markup =>
      markup`${Number.isFinite(values[picture - 1]) ? 'L' : 'M'}${x(picture)} ${y.at(psnr)}h0`;
    const steps = values.map((psnr, picture) => Number.isFinite(psnr) && step(psnr, picture));
    return markup`<path class="line" d="${steps}" ${stroke(variant)}/>`;
  };
  const level = (tick: number): Markup => markup`<line class="grid" x2="100%" y1="${y.at(tick)}" y2="${y.at(tick)}"/>
    <text x="-6" y="${y.at(tick) + 4}" text-anchor="end">${tickText(tick)}</text>`;
  const mark = (tick: number): Markup => markup`${upright('axis', x(tick), bottom, bottom + 4)}
    <text x="${x(tick)}%" y="${bottom + 17}" text-anchor="middle">${tick}</text>`;
  const marks = roundTicks(0, last, 6, 1).filter((tick) => tick <= last);
  return markup`<div><h3>${title}</h3><div class="curves"><svg class="chart" height="${height}" role="img" aria-label="${title}">
    ${y.ticks.map(level)}${marks.map(mark)}
    ${upright('axis', 0, top, bottom)}<line class="axis" x2="100%" y1="${bottom}" y2="${bottom}"/>
    <text x="50%" y="${height - 4}" text-anchor="middle">Picture</text>
    <text transform="translate(-33 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">Luma PSNR, dB</text>
    <svg viewBox="0 0 100 ${height}" preserveAspectRatio="none">${series.map(line)}</svg></svg></div></div>`;
}

/** Charts of PSNR against the picture's number, side by side on one scale. A line has a gap where PSNR is infinite. */
export function psnrCharts(charts: readonly Curves[]): Markup {
  const finite = charts.flatMap(({ series }) => series.flat()).filter(Number.isFinite);
  const y = axisOver(finite.length > 0 ? finite : [0], 7, 0.1, LINES.bottom, LINES.top);
  const columns = charts.length % 3 === 0 ? 3 : Math.min(2, charts.length);
  const drawn = charts.map((curves) => psnrChart(curves, y));
  return markup`<div class="panels" style="--columns: ${columns}">${drawn}</div>`;
}

/** Each config's gain in dB as a dot on its confidence interval. */
export function gainChart(names: readonly string[], gains: readonly Estimate[], axisTitle: string): Markup {
  const ends = gains.map(({ mean, ci95 = 0 }) => [mean - ci95, mean + ci95]);
  const x = axisOver([0, ...ends.flat()], 6, 0.01, 0, 100);
  const grid = x.ticks.map((tick) => upright(tick ? 'grid' : 'axis', x.at(tick), 0, '100%'));
  const row = (name: string, variant: number): Markup => {
    const [from, to] = ends[variant].map(x.at);
    const cap = (at: number): Markup => markup`<line x1="${at}%" x2="${at}%" y1="33%" y2="67%"/>`;
    return markup`<p>${name}</p><svg class="chart" height="24" role="img" aria-label="${gains[variant].mean} dB">${grid}
      <g stroke-width="1.5" stroke="${colourOf(variant)}"><line x1="${from}%" x2="${to}%" y1="50%" y2="50%"/>${[from, to].map(cap)}</g>
      <circle cx="${x.at(gains[variant].mean)}%" cy="50%" r="4" fill="${colourOf(variant)}"/></svg>`;
  };
  const mark = (tick: number): Markup =>
    markup`<text x="${x.at(tick)}%" y="16" text-anchor="middle">${tickText(tick)}</text>`;
  return markup`<div class="gains">${names.map(row)}
    <svg class="chart scale" height="24"><line class="axis" x2="100%"/>${x.ticks.map(mark)}</svg><div class="title">${axisTitle}</div></div>`;
}
