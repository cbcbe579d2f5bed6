import type { Cell, Table } from '../results/tables.js';
import { type Markup, markup } from './markup.js';
import { TABLE_WIDTHS } from './style.js';

/** In pixels, with some to spare for a wider font. */
const CHARACTER_WIDTH = 9;
const COLUMN_PADDING = 18;
/** In characters. A label or a text is not wrapped to less, unless it is shorter. */
const NARROWEST_TEXT = 20;

/** In characters. Where no heading is longer, a phone has room for two figures of a list side by side. */
const SHORT_HEADING = 13;

/** A line does not break between a figure and its per cent sign. */
const unbroken = (text: string): string => text.replaceAll(' %', '\u00a0%');

const longest = (texts: readonly string[]): number => Math.max(...texts.map(({ length }) => length));

/** About how many pixels a table needs to be read as a grid. */
function widthOf({ head, rows }: Table): number {
  const lines = rows.map(({ labels, cells }) => [
    ...labels,
    ...cells.map(({ value, margin }) => (margin ? `${value} ±${margin}` : value)),
  ]);
  const characters = head.map((heading, column) =>
    Math.max(longest(heading.split(/[ -]/)), Math.min(NARROWEST_TEXT, longest(lines.map((line) => line[column])))),
  );
  return characters.reduce((sum, count) => sum + count * CHARACTER_WIDTH + COLUMN_PADDING, 0);
}

/** A table that turns into a list, a row under a row, on a page that is too narrow for it. */
export function table(content: Table): Markup {
  const { caption, head, rows, endsInText } = content;
  const labelCount = rows[0].labels.length;
  const kind = (column: number): string =>
    column < labelCount ? 'label' : endsInText && column === head.length - 1 ? 'text' : 'figure';
  const cell = ({ value, margin, best }: Cell, index: number): Markup =>
    markup`<td class="${kind(labelCount + index)}" data-label="${head[labelCount + index]}"><span>${
      best ? markup`<span class="best">${value}</span>` : unbroken(value)
    }${margin && markup` <small>± ${margin}</small>`}</span></td>`;
  const body = rows.map(({ labels, cells }, index) => {
    const starts = labels[0] !== rows[index - 1]?.labels[0];
    const shown = starts ? labels : ['', ...labels.slice(1)];
    const headings = shown.map(
      (text) => markup`<th class="label ${text.length <= NARROWEST_TEXT && 'short'}">${text}</th>`,
    );
    return markup`<tr class="${starts && labelCount > 1 && 'group'}">${headings}${cells.map(cell)}</tr>\n`;
  });
  const headings = head.map((text, column) => markup`<th class="${kind(column)}">${text}</th>`);
  const needs = TABLE_WIDTHS.find((width) => width >= widthOf(content)) ?? TABLE_WIDTHS[TABLE_WIDTHS.length - 1];
  const isCompact = longest(head.slice(labelCount)) <= SHORT_HEADING;
  return markup`<figure class="table needs-${needs} ${isCompact && 'compact'}"><figcaption>${caption}</figcaption>
    <div><table><thead><tr>${headings}</tr></thead><tbody>${body}</tbody></table></div></figure>\n`;
}
