// FFmpeg, which copies the sound, stops at the first damaged fragment and trusts every offset. These few bytes make a
// copy of the file readable to it as far as it is to us.
import { viewOf } from '../../bytes.js';
import type { RandomAccess } from '../random-access.js';
import { boxAfter, findIndex, walkFragments } from './box-walk.js';
import { HEADER_BYTES, contentOf } from './boxes.js';
import { baseOffsetFields, parseFragment } from './fragment.js';
import { parseMovie } from './movie.js';

export interface Patch {
  readonly at: number;
  readonly bytes: Uint8Array;
}

/** Makes of a stretch a box that readers pass over. */
function blank(at: number, end: number): Patch {
  const bytes = new TextEncoder().encode('\0\0\0\0free');
  viewOf(bytes).setUint32(0, end - at);
  return { at, bytes };
}

/** There are none for a file that is sound or has no fragments. */
export async function patchesFor(input: RandomAccess): Promise<Patch[]> {
  const moov = await findIndex(input);
  const movie = moov && parseMovie(await contentOf(input, moov));
  if (!moov || !movie?.defaults.size) return [];
  const patches: Patch[] = [];
  for await (const { box, content, next, brokenFrom } of walkFragments(input, moov, await boxAfter(input, moov))) {
    if (brokenFrom)
      patches.push(blank(brokenFrom.end + HEADER_BYTES <= box.at ? brokenFrom.end : brokenFrom.at, box.at));
    if (box.type !== 'moof' || !content) continue;
    const { sound, shift } = parseFragment(content, box.at, next, movie);
    if (!sound) patches.push(blank(box.at, box.end));
    for (const field of shift === 0 ? [] : baseOffsetFields(content)) {
      const bytes = Uint8Array.from(field);
      viewOf(bytes).setBigUint64(0, viewOf(field).getBigUint64(0) + BigInt(shift));
      patches.push({ at: box.contentAt + field.byteOffset - content.byteOffset, bytes });
    }
  }
  return patches;
}
