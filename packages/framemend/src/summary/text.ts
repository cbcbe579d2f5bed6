/** An amount with its noun, such as "2 frames". */
export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

/** Pairs of a name and its text as lines, with the texts aligned. */
export function columns(rows: readonly (readonly string[])[], indent = 0): string[] {
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return rows.map(([name, text]) => `${' '.repeat(indent)}${name.padEnd(width)}  ${text}`.trimEnd());
}

/** Returns a function that sets a line of a table: a label, then figures aligned to the right. Widths are in characters. */
export function tableLine(labelWidth: number, cellWidth: number): (label: string, cells: readonly string[]) => string {
  return (label, cells) => label.padEnd(labelWidth) + cells.map((cell) => cell.padStart(cellWidth)).join('');
}
