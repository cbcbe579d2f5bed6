import { InputError } from '@framemend/bitstream-model';

type Range = readonly [first: number, last: number];

/** Units named by number: pictures (or packets), and slices within them. */
export type Selection = readonly { readonly major: Range; readonly minor: Range }[];

const EVERY: Range = [0, Infinity];

function parseRange(text: string): Range | undefined {
  if (text === '*') return EVERY;
  const match = /^(\d+)(?:\s*(-)\s*(\d*))?$/.exec(text);
  if (!match) return undefined;
  const [, first, dash, last] = match;
  const range: Range = [Number(first), dash ? Number(last || Infinity) : Number(first)];
  return range[0] <= range[1] ? range : undefined;
}

/**
 * Reads a list such as `3:5,7:0-3,12,*:1`: slice 5 of picture 3, the first four slices of picture 7, all of picture
 * 12, and slice 1 of every picture. Numbers start at 0, in decoding order; `20-` has no end. Throws `InputError`.
 */
export function parseSelection(text: string): Selection {
  return text.split(',').map((item) => {
    const ranges = item.split(':').map((part) => parseRange(part.trim()));
    const [major, minor = EVERY] = ranges;
    if (!major || ranges.length > 2 || ranges.includes(undefined)) {
      throw new InputError(`"${item.trim()}" names no slice or picture; write it like 12, 3:5, 7:0-3 or *:1`);
    }
    return { major, minor };
  });
}

/** Whether part `minor` of unit `major` is named. */
export function isSelected(selection: Selection, major: number, minor: number): boolean {
  const within = ([first, last]: Range, value: number): boolean => value >= first && value <= last;
  return selection.some((item) => within(item.major, major) && within(item.minor, minor));
}
