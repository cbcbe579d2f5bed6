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

/** Says which line is which config. */
export function legend(names: readonly string[]): Markup {
  const entry = (name: string, variant: number): Markup =>
    markup`<li><svg width="24" height="8"><path d="M0 4h24" stroke-width="2.5" ${stroke(variant)}/></svg>${name}</li>`;
  return markup`<ul class="legend">${names.map(entry)}</ul>`;
}

const LINES = { pageWidth: 980, height: 230, left: 44, rightMargin: 8, top: 10, bottom: 192 };

/** PSNR in dB for each config and picture. */
export interface Curves {
  readonly title: string;
  readonly series: readonly (readonly number[])[];
}

function psnrChart({ title, series }: Curves, y: Axis, width: number): Markup {
  const { height, left, rightMargin, top, bottom } = LINES;
  const right = width - rightMargin;
  const last = Math.max(1, series[0].length - 1);
  const x = scale(0, last, left, right);
  const line = (values: readonly number[], variant: number): Markup => {
    const step = (psnr: number, picture: number): Markup =>
      markup`${Number.isFinite(values[picture - 1]) ? 'L' : 'M'}${x(picture)} ${y.at(psnr)}h0`;
    const steps = values.map((psnr, picture) => Number.isFinite(psnr) && step(psnr, picture));
    return markup`<path class="line" d="${steps}" ${stroke(variant)}/>`;
  };
  const level = (tick: number): Markup => markup`<path class="grid" d="M${left} ${y.at(tick)}H${right}"/>
    <text x="${left - 6}" y="${y.at(tick) + 4}" text-anchor="end">${tickText(tick)}</text>`;
  const mark = (tick: number): Markup => markup`<path class="axis" d="M${x(tick)} ${bottom}v4"/>
    <text x="${x(tick)}" y="${bottom + 17}" text-anchor="middle">${tick}</text>`;
  return markup`<div><h3>${title}</h3><svg class="chart" viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">
    ${y.ticks.map(level)}${roundTicks(0, last, 8, 1)
      .filter((tick) => tick <= last)
      .map(mark)}
    <path class="axis" d="M${left} ${top}V${bottom}H${right}"/>
    <text x="${(left + right) / 2}" y="${height - 4}" text-anchor="middle">Picture</text>
    <text transform="translate(11 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">Luma PSNR, dB</text>
    ${series.map(line)}</svg></div>`;
}

/** Charts of PSNR against the picture's number, side by side on one scale. A line has a gap where PSNR is infinite. */
export function psnrCharts(charts: readonly Curves[]): Markup {
  const finite = charts.flatMap(({ series }) => series.flat()).filter(Number.isFinite);
  const y = axisOver(finite.length > 0 ? finite : [0], 7, 0.1, LINES.bottom, LINES.top);
  const columns = charts.length % 3 === 0 ? 3 : Math.min(2, charts.length);
  const drawn = charts.map((curves) => psnrChart(curves, y, LINES.pageWidth / columns));
  return markup`<div class="panels" style="--columns: ${columns}">${drawn}</div>`;
}

const BARS = { width: 960, right: 930, rowHeight: 24, axisHeight: 42, characterWidth: 7, widestLabel: 460 };

/** Each config's gain in dB as a dot on its confidence interval. */
export function gainChart(names: readonly string[], gains: readonly Estimate[], axisTitle: string): Markup {
  const { width, right, rowHeight, axisHeight, characterWidth, widestLabel } = BARS;
  const left = Math.min(widestLabel, 40 + characterWidth * Math.max(...names.map((name) => name.length)));
  const bottom = names.length * rowHeight;
  const ends = gains.map(({ mean, ci95 = 0 }) => [mean - ci95, mean + ci95]);
  const x = axisOver([0, ...ends.flat()], 12, 0.01, left, right);
  const level = (
    tick: number,
  ): Markup => markup`<path class="${tick ? 'grid' : 'axis'}" d="M${x.at(tick)} 0V${bottom}"/>
    <text x="${x.at(tick)}" y="${bottom + 16}" text-anchor="middle">${tickText(tick)}</text>`;
  const row = (name: string, variant: number): Markup => {
    const y = (variant + 0.5) * rowHeight;
    const [from, to] = ends[variant].map(x.at);
    return markup`<text class="name" x="${left - 16}" y="${y + 4}" text-anchor="end">${name}</text>
      <path d="M${from} ${y - 4}v8m0 -4H${to}m0 -4v8" fill="none" stroke-width="1.5" stroke="${colourOf(variant)}"/>
      <circle cx="${x.at(gains[variant].mean)}" cy="${y}" r="4" fill="${colourOf(variant)}"/>`;
  };
  return markup`<svg class="chart" viewBox="0 0 ${width} ${bottom + axisHeight}" role="img" aria-label="${axisTitle}">
    ${x.ticks.map(level)}<path class="axis" d="M${left} ${bottom}H${right}"/>${names.map(row)}
    <text x="${(left + right) / 2}" y="${bottom + axisHeight - 6}" text-anchor="middle">${axisTitle}</text></svg>`;
}
