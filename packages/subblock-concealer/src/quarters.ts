// Level 2: 8x8 blocks.
import { NO_REFERENCE, Side, nearestPicture, neighbourMotions, otherView } from '@framemend/bitstream-model';
import type { Motion, Neighbour } from '@framemend/bitstream-model';
import type { BlockMatch } from '@framemend/kernels';
import { unitOf } from './parameters.js';
import type { Part, Recovery } from './recovery.js';
import { pairsOfOneKind, tryAround, tryBetween } from './windows.js';

interface Quarter extends Part {
  /** Its two outer neighbours. */
  readonly guides: readonly [number, number];
}

const { top, right, bottom, left } = Side;
const SQUARE = { width: 8, height: 8 };

const QUARTERS: readonly Quarter[] = [
  { x: 0, y: 0, ...SQUARE, blocks: 0b0001, outerSides: top | left, guides: [5, 6] },
  { x: 8, y: 0, ...SQUARE, blocks: 0b0010, outerSides: top | right, guides: [4, 11] },
  { x: 0, y: 8, ...SQUARE, blocks: 0b0100, outerSides: bottom | left, guides: [8, 7] },
  { x: 8, y: 8, ...SQUARE, blocks: 0b1000, outerSides: bottom | right, guides: [9, 10] },
];

const WHOLE: Part = { x: 0, y: 0, width: 16, height: 16, blocks: 0b1111, outerSides: top | right | bottom | left };

/** Stereo cameras stand side by side, so the other view is searched only this many samples up and down. */
const DISPARITY_RANGE_Y = 1;

/** The sides of block `index` that face recovered blocks of its own macroblock. */
function recoveredSides(index: number, recovered: number): number {
  const beside = recovered & (1 << (index ^ 1)) ? (index & 1 ? left : right) : 0;
  return beside | (recovered & (1 << (index ^ 2)) ? (index & 2 ? top : bottom) : 0);
}

/** A vector that needed no residual is taken as it is. Around any other, a small window is searched. */
function tryNeighbour({ settings }: Recovery, match: BlockMatch, neighbour?: Neighbour): void {
  if (!neighbour) return;
  const radius = neighbour.received && !neighbour.residual ? 0 : settings.radius;
  for (const motion of neighbour.motions) tryAround(match, motion, unitOf(settings), radius);
}

/** Of the vectors into `reference` that any of the twelve neighbours has, the one that best suits the whole hole. */
function likeliestVector(recovery: Recovery, reference: number, isOtherView: boolean): Motion | undefined {
  const match = recovery.match(WHOLE);
  if (!isOtherView) match.tryVector(reference, 0, 0);
  if (recovery.settings.searchFrom === 'zero') return match.best;
  for (const motion of neighbourMotions(recovery.hole, recovery.settings.vectorBlock)) {
    if (motion.reference === reference) match.tryVector(reference, motion.x, motion.y);
  }
  return match.best;
}

function searchBothPictures(recovery: Recovery, match: BlockMatch): void {
  const { scene, settings } = recovery;
  const other = otherView(scene);
  for (const reference of new Set([nearestPicture(scene), other])) {
    if (reference === NO_REFERENCE) continue;
    const centre = likeliestVector(recovery, reference, reference === other);
    if (centre) match.search(centre, settings.range, settings.range);
    else match.search({ reference, x: 0, y: 0 }, settings.disparityRange, DISPARITY_RANGE_Y);
  }
}

function recoverQuarter(recovery: Recovery, index: number): void {
  const { scene, neighbours, settings } = recovery;
  const quarter = QUARTERS[index];
  const a = neighbours[quarter.guides[0]];
  const b = neighbours[quarter.guides[1]];
  const useInnerSides = settings.innerSides || (!a && !b);
  const match = recovery.match(quarter, useInnerSides ? recoveredSides(index, recovery.recovered) : 0);
  // Case (a): both neighbours are of one kind.
  for (const pair of pairsOfOneKind(scene, a, b)) tryBetween(match, pair, unitOf(settings), settings.maxSteps);
  if (!match.best) {
    // Case (b), only one has a vector; and case (c), one has motion and the other disparity.
    tryNeighbour(recovery, match, a);
    tryNeighbour(recovery, match, b);
  }
  // Case (d): neither has a vector.
  if (!match.best) searchBothPictures(recovery, match);
  recovery.commit(quarter, match);
}

/** Recovers every 8x8 block that is still lost. Those with no outer border go last, to be matched with the others. */
export function recoverQuarters(recovery: Recovery): void {
  for (let index = 0; index < QUARTERS.length; index++) {
    const { blocks, outerSides } = QUARTERS[index];
    if (!(recovery.recovered & blocks) && outerSides & recovery.sides) recoverQuarter(recovery, index);
  }
  for (let index = 0; index < QUARTERS.length; index++) {
    if (!(recovery.recovered & QUARTERS[index].blocks)) recoverQuarter(recovery, index);
  }
}
