// Plans a group: frames that are next both in display order and in decoding order, such as a P frame and its B frames.
import type { Waiting } from '../frame.js';
import { hasRecoveryPoint } from '../syntax/sei.js';
import { isWithinReach, nextFrameNum, type Chain } from './chain.js';
import { follow, isIntra, type Followed } from './follow.js';

/** A patch costs as much as an I frame. For more than this many, a recoded stretch is the smaller. */
export const MAX_PATCHES = 3;
/** A frame takes two order counts, one for each field. */
const POC_STEP = 2;

export interface Copy extends Followed {
  readonly kind: 'copy';
  readonly frame: Waiting;
  readonly key: boolean;
}

/** An I frame that is no reference. It takes the place of a frame that no copied one predicts from. */
export interface Patch {
  readonly kind: 'patch';
  readonly frame: Waiting;
  readonly frameNum: number;
  readonly poc: number;
}

export interface GroupPlan {
  /** In decoding order. */
  readonly steps: readonly (Copy | Patch)[];
  readonly chain: Chain;
}

/** Broadcasts mark where to start with a recovery point, or only by sending the parameter sets. */
function isEntry({ intact }: Waiting): boolean {
  const [first] = intact!.pictures;
  return hasRecoveryPoint(first.sei) || (intact!.afterSps && isIntra(first));
}

/** The frames that can be copied, in decoding order. */
function copiesOf(start: Chain, frames: readonly Waiting[]): Copy[] {
  const copies: Copy[] = [];
  for (const frame of frames.filter(({ intact }) => intact).sort((a, b) => a.intact!.order! - b.intact!.order!)) {
    const followed = follow(copies.at(-1)?.chain ?? start, frame.intact!);
    if (!followed) continue;
    copies.push({ ...followed, kind: 'copy', frame, key: copies.length === 0 && (followed.isIdr || isEntry(frame)) });
  }
  return copies;
}

/** Order counts for `count` patches that come after `chain` and are shown from after `from` to before `next`. */
function patchPocs(chain: Chain, count: number, from: number, next: Copy): number[] | undefined {
  const { sps } = chain;
  // Type 2 gives an order count to just one frame between two references.
  if (sps?.poc.type === 2) return count === 1 && chain.endsInReference && next.chain.endsInReference ? [0] : undefined;
  if (sps?.poc.type !== 0) return undefined;
  const step = Math.floor((next.poc - from) / (count + 1));
  const pocs = Array.from({ length: count }, (_, index) => from + step * (index + 1));
  const fits = step >= (sps.frameMbsOnly ? 1 : POC_STEP) && pocs.every((poc) => isWithinReach(poc + 1, chain, sps));
  return fits && isWithinReach(pocs[0], chain, sps) ? pocs : undefined;
}

/** `frames` are in display order. Undefined unless the last can be copied, and each of the others copied or patched. */
export function planGroup(start: Chain, frames: readonly Waiting[]): GroupPlan | undefined {
  const copies = copiesOf(start, frames);
  const missing = frames.length - copies.length;
  if (missing > MAX_PATCHES || (missing > 0 && copies.some(({ restarts }) => restarts))) return undefined;

  const steps: (Copy | Patch)[] = [];
  let [written, shownPoc] = [0, start.shownPoc];
  let run: Waiting[] = [];
  for (const frame of frames) {
    const index = copies.findIndex((copy) => copy.frame === frame);
    if (index < 0) {
      run.push(frame);
      continue;
    }
    const copy = copies[index];
    const isByCount = !copy.chain.isUntouched && !copy.restarts && copy.chain.sps!.poc.type !== 2;
    if (isByCount && copy.poc <= shownPoc) return undefined;
    // A patch is decoded as soon as all that is shown before it has been, so it never waits in a player's buffer.
    const chain = copies[written - 1]?.chain ?? start;
    const pocs = run.length > 0 ? patchPocs(chain, run.length, shownPoc, copy) : [];
    if (!pocs) return undefined;
    for (const [at, poc] of pocs.entries())
      steps.push({ kind: 'patch', frame: run[at], frameNum: nextFrameNum(chain, chain.sps!), poc });
    steps.push(...copies.slice(written, index + 1));
    [written, shownPoc, run] = [Math.max(written, index + 1), copy.poc, []];
  }
  return run.length > 0 ? undefined : { steps, chain: { ...copies.at(-1)!.chain, shownPoc } };
}
