/** Pairs of a name and its text as lines, with the texts aligned. */
export function columns(rows: readonly (readonly string[])[], indent = 0): string[] {
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return rows.map(([name, text]) => `${' '.repeat(indent)}${name.padEnd(width)}  ${text}`.trimEnd());
}
