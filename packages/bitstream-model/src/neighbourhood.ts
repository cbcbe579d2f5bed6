import { MB_SIZE, MacroblockState, NO_REFERENCE, blockIndex, motionAt, stateAt } from './macroblocks.js';
import type { Macroblocks, Motion } from './macroblocks.js';
import type { UpcomingPicture } from './picture.js';
import type { Hole } from './scene.js';

/**
 * How an 8x8 block is predicted. `copy` is temporal with a zero vector and no residual, `motion` is any other
 * temporal prediction, and `disparity` is from the other view. The values are bits, so a mask can hold a set of them.
 */
export const BlockKind = { missing: 0, intra: 1, copy: 2, motion: 4, disparity: 8 } as const;
export type BlockKind = (typeof BlockKind)[keyof typeof BlockKind];

/**
 * How many 8x8 blocks ring a macroblock. They are numbered:
 *
 *     0   5   4   3
 *     6   .   .  11
 *     7   .   .  10
 *     1   8   9   2
 */
export const NEIGHBOUR_COUNT = 12;

// For each neighbour, a sample of its 4x4 block that touches the hole, from the hole's top left corner.
const TOUCHING_X = [-1, -1, 16, 16, 8, 7, -1, -1, 7, 8, 16, 16];
const TOUCHING_Y = [-1, 16, 16, -1, -1, -1, 7, 8, 16, 16, 8, 7];

/** A received or already concealed 8x8 block beside a hole. */
export interface Neighbour {
  readonly kind: BlockKind;
  /** False if it was concealed. */
  readonly received: boolean;
  /** It was coded with residual. */
  readonly residual: boolean;
  /** None if it is intra, two if it is bi-predicted. */
  readonly motions: readonly Motion[];
}

/** Whether the 8x8 block that holds the luma sample (x, y) was coded with residual. */
export function hasResidual(macroblocks: Macroblocks, x: number, y: number): boolean {
  const bit = ((y >> 2) & 2) | ((x >> 3) & 1);
  return ((macroblocks.residual[(y >> 4) * macroblocks.width + (x >> 4)] >> bit) & 1) === 1;
}

function kindAt(macroblocks: Macroblocks, view: number, x: number, y: number): BlockKind {
  if (stateAt(macroblocks, x >> 4, y >> 4) === MacroblockState.lost) return BlockKind.missing;
  const block = blockIndex(macroblocks, x, y);
  let predicted = false;
  let moved = false;
  for (let list = 0; list < 2; list++) {
    const reference = macroblocks.reference[list][block];
    if (reference === NO_REFERENCE) continue;
    if (macroblocks.targets[reference].view !== view) return BlockKind.disparity;
    const vectors = macroblocks.vectors[list];
    predicted = true;
    moved ||= (vectors[2 * block] | vectors[2 * block + 1]) !== 0;
  }
  if (!predicted) return BlockKind.intra;
  return moved || hasResidual(macroblocks, x, y) ? BlockKind.motion : BlockKind.copy;
}

/** The kind of the block that holds the luma sample (x, y). It is `missing` if lost or outside the picture. */
export function blockKind(picture: UpcomingPicture, x: number, y: number): BlockKind {
  return kindAt(picture.macroblocks, picture.view, x, y);
}

/** The kinds found among the twelve neighbours of a macroblock, as a mask of `BlockKind`. */
export function neighbourKinds({ macroblocks, view }: UpcomingPicture, mbX: number, mbY: number): number {
  let kinds = 0;
  for (let n = 0; n < NEIGHBOUR_COUNT; n++) {
    kinds |= kindAt(macroblocks, view, mbX * MB_SIZE + TOUCHING_X[n], mbY * MB_SIZE + TOUCHING_Y[n]);
  }
  return kinds;
}

/** Which 4x4 block gives an 8x8 neighbour its vectors: one that is `touching` the hole, or its `first`, at top left. */
export type VectorBlock = 'touching' | 'first';

const alignmentOf = (vectorBlock: VectorBlock): number => (vectorBlock === 'first' ? ~7 : ~0);

/** Neighbour `n` of a hole (see `NEIGHBOUR_COUNT`), unless it is lost or outside the picture. */
export function neighbourOf(
  { scene: { picture }, mbX, mbY }: Hole,
  n: number,
  vectorBlock: VectorBlock = 'touching',
): Neighbour | undefined {
  const alignment = alignmentOf(vectorBlock);
  const x = (mbX * MB_SIZE + TOUCHING_X[n]) & alignment;
  const y = (mbY * MB_SIZE + TOUCHING_Y[n]) & alignment;
  const { macroblocks, view } = picture;
  const kind = kindAt(macroblocks, view, x, y);
  if (kind === BlockKind.missing) return undefined;
  const first = motionAt(macroblocks, x, y, 0);
  const second = motionAt(macroblocks, x, y, 1);
  const motions = first ? [first] : [];
  if (second) motions.push(second);
  const received = stateAt(macroblocks, x >> 4, y >> 4) === MacroblockState.received;
  return { kind, received, residual: hasResidual(macroblocks, x, y), motions };
}

/** Adds a vector to `motions`, unless it is there. */
function addDistinct(motions: Motion[], reference: number, x: number, y: number): void {
  for (let index = 0; index < motions.length; index++) {
    const known = motions[index];
    if (known.x === x && known.y === y && known.reference === reference) return;
  }
  motions.push({ reference, x, y });
}

/** The vectors of all twelve neighbours of a hole, as `neighbourOf` gives them, without duplicates. */
export function neighbourMotions({ scene, mbX, mbY }: Hole, vectorBlock: VectorBlock = 'touching'): Motion[] {
  const { macroblocks } = scene.picture;
  const alignment = alignmentOf(vectorBlock);
  const motions: Motion[] = [];
  for (let n = 0; n < NEIGHBOUR_COUNT; n++) {
    const x = (mbX * MB_SIZE + TOUCHING_X[n]) & alignment;
    const y = (mbY * MB_SIZE + TOUCHING_Y[n]) & alignment;
    if (stateAt(macroblocks, x >> 4, y >> 4) === MacroblockState.lost) continue;
    const block = blockIndex(macroblocks, x, y);
    for (let list = 0; list < 2; list++) {
      const reference = macroblocks.reference[list][block];
      const vectors = macroblocks.vectors[list];
      if (reference !== NO_REFERENCE) addDistinct(motions, reference, vectors[2 * block], vectors[2 * block + 1]);
    }
  }
  return motions;
}
