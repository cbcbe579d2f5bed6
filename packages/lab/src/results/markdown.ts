import type { Results } from './summary.js';
import { type Cell, type Table, conditionTables, holeTables, method, overallTable } from './tables.js';
import { warningsOf } from './warnings.js';

/** Text that no Markdown renderer takes for markup. */
const literal = (text: string): string =>
  text
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>|&~$#]/g, '\\$&')
    .trim();

function cellText({ value, margin, best }: Cell): string {
  return (best ? `**${value}**` : value) + (margin ? ` ± ${margin}` : '');
}

/** A table whose columns line up, so that it also reads well in a terminal. */
export function markdownTable({ head, rows, endsInText }: Omit<Table, 'caption'>): string {
  const labels = rows[0].labels.length;
  const isText = (column: number): boolean => column < labels || (endsInText === true && column === head.length - 1);
  const lines = [head.map(literal), ...rows.map((row) => [...row.labels.map(literal), ...row.cells.map(cellText)])];
  const widths = head.map((_, column) => Math.max(3, ...lines.map((line) => line[column].length)));
  const rule = widths.map((width, column) => (isText(column) ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  const padded = (line: string[]): string[] =>
    line.map((text, column) => (isText(column) ? text.padEnd(widths[column]) : text.padStart(widths[column])));
  return [lines[0], rule, ...lines.slice(1)].map((line) => `| ${padded(line).join(' | ')} |\n`).join('');
}

/** The report's tables as a Markdown document. */
export function resultsMarkdown(results: Results): string {
  const { title, description } = results.plan;
  const tables = [overallTable(results), ...conditionTables(results), ...holeTables(results)];
  const warnings = warningsOf(results).map((warning) => `**Warning.** ${literal(warning)}`);
  const paragraphs = [`# ${literal(title)}`, literal(description), literal(method(results)), ...warnings].filter(
    Boolean,
  );
  return [
    ...paragraphs.map((text) => `${text}\n`),
    ...tables.map((table) => `${literal(table.caption)}\n\n${markdownTable(table)}`),
  ].join('\n');
}
