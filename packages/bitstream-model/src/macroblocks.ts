import type { Rectangle } from './plane.js';

/** Luma samples along one side of a macroblock. */
export const MB_SIZE = 16;

/** The side of a macroblock in plane `index` of a picture, in that plane's samples. */
export function macroblockSize(index: number): number {
  return index === 0 ? MB_SIZE : MB_SIZE / 2;
}

/** Where a macroblock's samples came from. */
export const MacroblockState = { lost: 0, received: 1, concealed: 2 } as const;
export type MacroblockState = (typeof MacroblockState)[keyof typeof MacroblockState];

/** In `Macroblocks.reference`: the block is not predicted through this list. */
export const NO_REFERENCE = -1;

/** Names a picture by when and where it is seen. */
export interface PictureId {
  /** Place in display order. Only differences mean anything; frames are usually 2 apart and fields 1. */
  readonly time: number;
  /** 0 for the left or only view, 1 for the right. */
  readonly view: number;
  /** Which lines of an interlaced frame it is. A bottom field lies half a line lower than a top field. */
  readonly field?: 'top' | 'bottom';
}

/**
 * How a picture was coded, as flat arrays in raster order. Some have an entry per macroblock (`mbY * width + mbX`),
 * the others one per 4x4 block (see `blockIndex`).
 */
export interface Macroblocks {
  /** In macroblocks. */
  readonly width: number;
  readonly height: number;
  /** The loss map: a `MacroblockState` per macroblock. */
  readonly state: Uint8Array;
  /** Per macroblock: bit n is set if its 8x8 luma block n (raster order) was coded with residual. */
  readonly residual: Uint8Array;
  /** Per macroblock: 1 if it was predicted in several partitions. */
  readonly split: Uint8Array;
  /** Per macroblock: the luma quantisation parameter. */
  readonly qp: Uint8Array;
  /** Per macroblock: how much of it is predicted from concealed samples, from 0 (none) to 255 (all). */
  readonly inherited: Uint8Array;
  /**
   * Per 8x8 block, in raster order over the picture: an estimate of its mean squared luma error, 0 if it is intact. The
   * decoder carries it along the vectors. Whatever changes a block may put a better estimate here.
   */
  readonly expectedError?: Float32Array;
  /** Per macroblock: for how many pictures in a row, up to this one, it has been lost. The runner counts, up to 255. */
  readonly streak?: Uint8Array;
  /** Per list and 4x4 block: an index into `targets`, or `NO_REFERENCE`. Intra and lost blocks use neither list. */
  readonly reference: readonly [Int8Array, Int8Array];
  /** Per list and 4x4 block: x, then y, in quarter samples. */
  readonly vectors: readonly [Int16Array, Int16Array];
  /** The pictures that vectors point into. */
  readonly targets: readonly PictureId[];
}

/** A prediction from one reference picture. */
export interface Motion {
  /** An index into `Macroblocks.targets`, which for the picture being repaired is also one into `Scene.references`. */
  readonly reference: number;
  /** In quarter samples. */
  readonly x: number;
  readonly y: number;
}

/** Data for `width` by `height` macroblocks, all received and intra. */
export function createMacroblocks(width: number, height: number, targets: readonly PictureId[] = []): Macroblocks {
  const count = width * height;
  return {
    width,
    height,
    state: new Uint8Array(count).fill(MacroblockState.received),
    residual: new Uint8Array(count),
    split: new Uint8Array(count),
    qp: new Uint8Array(count),
    inherited: new Uint8Array(count),
    expectedError: new Float32Array(count * 4),
    streak: new Uint8Array(count),
    reference: [new Int8Array(count * 16).fill(NO_REFERENCE), new Int8Array(count * 16).fill(NO_REFERENCE)],
    vectors: [new Int16Array(count * 32), new Int16Array(count * 32)],
    targets,
  };
}

/** The index of the 4x4 block that holds the luma sample (x, y). */
export function blockIndex(macroblocks: Macroblocks, x: number, y: number): number {
  return (y >> 2) * macroblocks.width * 4 + (x >> 2);
}

/** The state of a macroblock. Those outside the picture count as lost, since they have no samples either. */
export function stateAt(macroblocks: Macroblocks, mbX: number, mbY: number): MacroblockState {
  const { width, height, state } = macroblocks;
  const inside = mbX >= 0 && mbY >= 0 && mbX < width && mbY < height;
  return inside ? (state[mbY * width + mbX] as MacroblockState) : MacroblockState.lost;
}

/** The prediction of the luma sample (x, y) through `list`, if it has one. */
export function motionAt(macroblocks: Macroblocks, x: number, y: number, list: 0 | 1 = 0): Motion | undefined {
  const block = blockIndex(macroblocks, x, y);
  const reference = macroblocks.reference[list][block];
  if (reference === NO_REFERENCE) return undefined;
  const vectors = macroblocks.vectors[list];
  return { reference, x: vectors[2 * block], y: vectors[2 * block + 1] };
}

/**
 * Records through `list` what `block` was predicted from, so that later holes and later pictures can use its vector.
 * The block's edges lie on multiples of 4.
 */
export function storeMotion(macroblocks: Macroblocks, block: Rectangle, motion: Motion, list: 0 | 1 = 0): void {
  const references = macroblocks.reference[list];
  const vectors = macroblocks.vectors[list];
  const { reference, x, y } = motion;
  for (let row = 0; row < block.height; row += 4) {
    const start = blockIndex(macroblocks, block.x, block.y + row);
    for (let index = start, end = start + (block.width >> 2); index < end; index++) {
      references[index] = reference;
      vectors[2 * index] = x;
      vectors[2 * index + 1] = y;
    }
  }
}
