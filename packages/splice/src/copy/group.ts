// Plans a group: frames that are next both in display order and in decoding order, such as a P frame and its B frames.
import type { Waiting } from '../frame.js';
import { hasRecoveryPoint } from '../syntax/sei.js';
import { isWithinReach, nextFrameNum, type Chain } from './chain.js';
import { follow, isIntra, type Followed } from './follow.js';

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
  /** There is no order count to spare for its second field. */
  readonly isTight: boolean;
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
function copiesOf(start: Chain, frames: readonly Waiting[], isWanted = (frame: Waiting) => !!frame.intact): Copy[] {
  const copies: Copy[] = [];
  const isFresh = frames.every(({ writtenPoc }) => writtenPoc === undefined);
  for (const frame of frames.filter(isWanted).sort((a, b) => a.intact!.order! - b.intact!.order!)) {
    const followed = follow(copies.at(-1)?.chain ?? start, frame.intact!);
    if (!followed) continue;
    const key = isFresh && copies.length === 0 && (followed.isIdr || isEntry(frame));
    copies.push({ ...followed, kind: 'copy', frame, key });
  }
  return copies;
}

/** Order counts for `count` patches that come after `chain` and are shown between the counts `from` and `to`. */
function patchPocs(chain: Chain, count: number, from: number, to: number): number[] | undefined {
  const { sps } = chain;
  if (sps?.poc.type !== 0) return undefined;
  const step = Math.floor((to - from) / (count + 1));
  const pocs = Array.from({ length: count }, (_, index) => from + step * (index + 1));
  const reached = pocs.every((poc) => isWithinReach(poc, chain, sps) && isWithinReach(poc + 1, chain, sps));
  return reached && step > 0 ? pocs : undefined;
}

/** Order counts of type 2 have room for one frame between two references. */
const hasImpliedPlace = ({ sps, endsInReference }: Chain, count: number, next: Copy | undefined): boolean =>
  sps?.poc.type === 2 && count === 1 && endsInReference && next?.chain.endsInReference === true;

/**
 * `frames` are in display order. Undefined unless the last is written or can be copied, and each of the others can be
 * copied or be one of at most `maxPatches` patches.
 */
export function planGroup(start: Chain, frames: readonly Waiting[], maxPatches: number): GroupPlan | undefined {
  const copies = copiesOf(start, frames);
  const missing = frames.filter(({ writtenPoc }) => writtenPoc === undefined).length - copies.length;
  if (missing > maxPatches || (missing > 0 && copies.some(({ restarts }) => restarts))) return undefined;

  const steps: (Copy | Patch)[] = [];
  let [written, shownPoc] = [0, start.shownPoc];
  let run: Waiting[] = [];
  for (const frame of frames) {
    const index = copies.findIndex((copy) => copy.frame === frame);
    const copy: Copy | undefined = copies[index];
    const poc = copy?.poc ?? frame.writtenPoc;
    if (poc === undefined) {
      run.push(frame);
      continue;
    }
    const isByCount = copy && !copy.chain.isUntouched && !copy.restarts && copy.chain.sps!.poc.type !== 2;
    if (isByCount && poc <= shownPoc) return undefined;
    // A patch is decoded as soon as all that is shown before it has been, so it never waits in a player's buffer.
    const chain = copies[written - 1]?.chain ?? start;
    const needsNoCount = run.length === 0 || hasImpliedPlace(chain, run.length, copy);
    const pocs = needsNoCount ? run.map(() => 0) : patchPocs(chain, run.length, shownPoc, poc);
    if (!pocs) return undefined;
    const isTight = pocs[0] - shownPoc === 1;
    for (const [at, own] of pocs.entries())
      steps.push({ kind: 'patch', frame: run[at], frameNum: nextFrameNum(chain, chain.sps!), poc: own, isTight });
    steps.push(...copies.slice(written, index + 1));
    [written, shownPoc, run] = [Math.max(written, index + 1), poc, []];
  }
  return run.length > 0 ? undefined : { steps, chain: { ...(copies.at(-1)?.chain ?? start), shownPoc } };
}

/**
 * Some streams never end a group, since each B frame waits for more than one later frame. This copies those before
 * place `order` in decoding order, and returns the rest of the group, with the written frames that they are shown among.
 */
export function planAhead<Frame extends Waiting>(
  start: Chain,
  frames: readonly Frame[],
  order: number,
): (GroupPlan & { readonly rest: Frame[] }) | undefined {
  const isReady = ({ intact }: Waiting): boolean => intact !== undefined && intact.order! < order;
  const steps = copiesOf(start, frames, isReady);
  if (steps.length === 0 || steps.length < frames.filter(isReady).length) return undefined;
  const marked = frames.map((frame) => {
    const copy = steps.find((step) => step.frame === frame);
    return copy ? { ...frame, planes: [], intact: undefined, writtenPoc: copy.poc } : frame;
  });
  const done = marked.findIndex(({ writtenPoc }) => writtenPoc === undefined);
  const shownPoc = marked[done - 1]?.writtenPoc ?? start.shownPoc;
  return { steps, chain: { ...steps.at(-1)!.chain, shownPoc }, rest: done < 0 ? [] : marked.slice(done) };
}
