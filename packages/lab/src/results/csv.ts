/** A CSV row, by column name. */
export type Row = Readonly<Record<string, string | number | undefined>>;

/** A spreadsheet would run text that starts so as a formula. */
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;
const DECIMALS = 5;

function field(value: Row[string]): string {
  if (typeof value !== 'string')
    return value === undefined || Number.isNaN(value) ? '' : String(Number(value.toFixed(DECIMALS)));
  const text = FORMULA_START.test(value) ? `'${value}` : value;
  return /^\w*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

/** RFC 4180 text with a header line. Text that could pass for a formula gets an apostrophe before it. */
export function toCsv(rows: readonly Row[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return lines.map((line) => `${line.map(field).join(',')}\r\n`).join('');
}
