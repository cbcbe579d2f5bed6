// The boxes at the top of an MP4 file, whose row damage may break.
import { MAX_UNIT_BYTES } from '../../limits.js';
import { findMarker, type RandomAccess } from '../random-access.js';
import { boxAt, contentOf, type BoxPlace } from './boxes.js';

/** `moof` as a number. */
const FRAGMENT_MARKER = 0x6d6f6f66;
const SIZE_BYTES = 4;
const TABLE_BOXES = ['moof', 'mfra', 'moov'];
/** Among fragments, a larger box of tables than this has a damaged size. */
const MAX_TABLE_BYTES = MAX_UNIT_BYTES / 2;

/** A box among the fragments of a file. */
export interface Step {
  readonly box: BoxPlace;
  /** Only of a whole box that holds tables. */
  readonly content: Uint8Array | undefined;
  /** It is read in advance, since a pipe may have forgotten it by the time that the samples in it have been read. */
  readonly next: BoxPlace | undefined;
  /** The last box before, if damage lies between the two. */
  readonly brokenFrom: BoxPlace | undefined;
}

export const boxAfter = async (input: RandomAccess, { end }: BoxPlace): Promise<BoxPlace | undefined> =>
  end === Infinity ? undefined : boxAt(input, end);

export async function findIndex(input: RandomAccess): Promise<BoxPlace | undefined> {
  let box = await boxAt(input, 0);
  while (box && box.type !== 'moov') box = await boxAfter(input, box);
  return box;
}

const isPlausible = ({ type, at, end }: BoxPlace): boolean =>
  !TABLE_BOXES.includes(type) || end - at <= MAX_TABLE_BYTES;

/** The search begins inside the last box, whose size may be what is wrong. */
async function findFragment(input: RandomAccess, last: BoxPlace): Promise<BoxPlace | undefined> {
  if (last.end === input.size) return undefined;
  let at = await findMarker(input, Math.max(last.contentAt, input.start) + SIZE_BYTES, FRAGMENT_MARKER);
  for (; at !== undefined; at = await findMarker(input, at + 1, FRAGMENT_MARKER)) {
    const [box, first] = [await boxAt(input, at - SIZE_BYTES), await boxAt(input, at + SIZE_BYTES)];
    if (box && isPlausible(box) && first?.type === 'mfhd') return box;
  }
  return undefined;
}

/** The boxes after `moov`, of which `first` is the first. Where their row breaks, it goes on at the next fragment. */
export async function* walkFragments(
  input: RandomAccess,
  moov: BoxPlace,
  first: BoxPlace | undefined,
): AsyncGenerator<Step> {
  for (let [last, next] = [moov, first]; ;) {
    const box = next && isPlausible(next) ? next : await findFragment(input, last);
    if (!box) return;
    const brokenFrom = box === next ? undefined : last;
    const content = TABLE_BOXES.includes(box.type) ? await contentOf(input, box) : undefined;
    [last, next] = [box, await boxAfter(input, box)];
    yield { box, content: box.end <= input.size ? content : undefined, next, brokenFrom };
  }
}
