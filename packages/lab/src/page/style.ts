import { Markup } from './markup.js';

/** The widths that a table may need, in pixels. The last is more than the page ever has. */
export const TABLE_WIDTHS = [340, 480, 620, 760, 880, 1000, 1001];

/** A table as a list: each row's labels, then its figures, each beside its heading. */
const listed = (width: number): string => `@container (width < ${width}px) {
  .needs-${width} thead, .needs-${width} th:empty { display: none; }
  .needs-${width} tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(var(--cell), 1fr)); gap: 0 1.2rem;
    padding: 0.4rem 0; }
  .needs-${width} tr + tr { border-top: 0.5px solid #bbb; }
  .needs-${width} tr > * { padding: 0; }
  .needs-${width} th, .needs-${width} .text { grid-column: 1 / -1; }
  .needs-${width} tr:has(.text) th + th { grid-column: auto; }
  .needs-${width} th { font-style: italic; }
  .needs-${width} th:first-child { font-style: normal; font-weight: bold; }
  .needs-${width} td { display: flex; gap: 0.6rem; justify-content: space-between; }
  .needs-${width} td::before { content: attr(data-label); color: #555; text-align: left; overflow-wrap: anywhere; }
  .needs-${width} .text::before { content: none; }
}`;

/** Set like a paper: one column, ruled tables, numbered figures. It needs no font or script from elsewhere. */
export const STYLE = new Markup(`
:root { color-scheme: only light; --sans: 'Helvetica Neue', Helvetica, Arial, 'Liberation Sans', sans-serif; }
body { max-width: 1000px; margin: 3rem auto; padding: 0 1.25rem; color: #1a1a1a; background: #fff;
  font: 16px/1.5 Charter, 'Bitstream Charter', Georgia, 'Liberation Serif', serif; counter-reset: table figure; }
h1 { margin: 0 0 0.6rem; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 2.6rem 0 0.6rem; font-size: 1.25rem; break-after: avoid; }
h3 { margin: 0.4rem 0 0; font: 600 13px var(--sans); text-align: center; }
h1, h2, h3, p, figcaption { overflow-wrap: anywhere; }
.method, figcaption { font-size: 0.92rem; }
.method { color: #555; }
figure { margin: 1.8rem 0; break-inside: avoid; }
figcaption { margin: 0.5rem 0; }
figcaption::before { font-weight: bold; counter-increment: figure; content: 'Figure ' counter(figure) '. '; }
.table figcaption::before { counter-increment: table; content: 'Table ' counter(table) '. '; }
.warning { padding: 0.4rem 0.8rem; border-left: 3px solid #d55e00; background: #fdf3ec; font-size: 0.92rem; }
.table div { container-type: inline-size; overflow-x: auto; }
table { --cell: 15rem; width: 100%; border-collapse: collapse; border-block: 1.5px solid; font-size: 0.92rem;
  font-variant-numeric: tabular-nums lining-nums; }
th, td { padding: 0.22rem 0.55rem; font-weight: normal; text-align: right; }
.compact table { --cell: 10.2rem; }
td.figure > span, .short { white-space: nowrap; }
tbody th, tbody td { vertical-align: baseline; }
thead th { border-bottom: 0.75px solid; vertical-align: bottom; }
.label, .text { text-align: left; overflow-wrap: break-word; }
tr.group { border-top: 0.5px solid #bbb; }
td small { color: #666; }
.best { font-weight: bold; }
.chart, .chart svg { overflow: visible; }
.chart { display: block; width: 100%; font: 12px var(--sans); fill: #333; }
.curves { margin: 0 10px 0 44px; }
.gains { display: grid; grid-template-columns: fit-content(45%) 1fr; gap: 0 1.5rem; align-items: center;
  margin-right: 1rem; font: 13px var(--sans); }
.gains p { margin: 0; text-align: right; }
.gains > .chart { align-self: stretch; height: 100%; min-height: 24px; }
.gains > .scale, .gains > .title { grid-column: 2; text-align: center; }
.line { vector-effect: non-scaling-stroke; fill: none; stroke-width: 1.4; stroke-linejoin: round; stroke-linecap: round; }
.grid { stroke: #e6e6e6; }
.axis { fill: none; stroke: #333; }
.legend { display: flex; flex-wrap: wrap; gap: 0.2rem 1.3rem; justify-content: center; margin: 0 0 0.5rem; padding: 0;
  font: 13px var(--sans); }
.legend li, label { display: flex; gap: 0.4rem; align-items: center; }
.toggle { color: #666; }
.panels { display: grid; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)); gap: 6px 10px; }
.panel div { position: relative; }
.panel img { display: block; width: 100%; }
.panel svg { position: absolute; inset: 0; width: 100%; height: 100%; }
.panel p { margin: 0.25rem 0; font: 13px var(--sans); text-align: center; }
.panel span { margin-left: 0.3rem; color: #666; white-space: nowrap; }
.holes path { fill: currentColor; stroke: #222; }
.classes { display: none; }
.classes path { fill: currentColor; fill-opacity: 0.15; stroke: currentColor; }
figure:has(:checked) .classes { display: block; }
${TABLE_WIDTHS.map(listed).join('\n')}
@media (max-width: 600px) {
  body { margin-block: 1.5rem; }
  h1 { font-size: 1.5rem; }
  .panels { grid-template-columns: minmax(0, 1fr); }
  .gains { display: block; margin-inline: 1rem; }
  .gains p { margin-top: 0.3rem; text-align: left; }
  .gains > .chart { height: 24px; }
}
@media print {
  body { margin: 0; zoom: 0.72; }
  .legend .toggle { display: none; }
  .table { break-inside: auto; }
}
`);
