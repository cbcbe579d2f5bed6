import {
  BlockKind,
  MB_SIZE,
  MacroblockState,
  blockKind,
  hasResidual,
  motionAt,
  neighbourKinds,
} from '@framemend/bitstream-model';
import type { UpcomingPicture } from '@framemend/bitstream-model';

const { intra, copy, motion, disparity } = BlockKind;
const KINDS = { motion, disparity, copy, intra } as const;

/** The rows of table 1 in doi 10.3724/SP.J.1146.2012.00727, as tests of the kinds around a macroblock. */
const CONDITIONS: Readonly<Record<string, (kinds: number) => boolean>> = {
  'no disparity': (kinds) => (kinds & disparity) === 0,
  'only disparity and intra': (kinds) => (kinds & ~intra) === disparity,
  'motion and disparity': (kinds) => (kinds & (motion | disparity)) === (motion | disparity),
  'only copy': (kinds) => kinds === copy,
  'only copy and intra': (kinds) => kinds === (copy | intra),
  'only intra': (kinds) => kinds === intra,
};

/** Half a sample, in quarter samples. */
const SAME_VECTOR = 2;

/** The macroblocks whose twelve neighbours meet a condition. Shares are from 0 to 1, and 0 if there are none. */
export interface ModeRow {
  readonly neighbours: string;
  readonly macroblocks: number;
  /** The shares of their 8x8 blocks, which add up to 1. */
  readonly motion: number;
  readonly disparity: number;
  readonly copy: number;
  readonly intra: number;
  /** The share of them that is predicted in several partitions. */
  readonly split: number;
}

/** Of the 8x8 blocks that border a predicted one in another macroblock, the share with its vector, to half a sample. */
export interface VectorAgreement {
  readonly blocks: number;
  readonly share: number;
}

/** How the macroblocks of one view are coded, given their neighbours. */
export interface ModeStatistics {
  readonly pictures: number;
  readonly rows: readonly ModeRow[];
  readonly neighbourWithoutResidual: VectorAgreement;
  readonly neighbourWithResidual: VectorAgreement;
}

/** Gathers `ModeStatistics` a picture at a time. */
export interface ModeCounter {
  /** Pictures with no earlier one to predict from, such as the first of a GOP in either view, are left out. */
  add(picture: UpcomingPicture): void;
  statistics(): ModeStatistics;
}

const share = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

function isTemporal({ macroblocks: { reference, targets }, view }: UpcomingPicture): boolean {
  return reference.some((list) => list.some((target) => targets[target]?.view === view));
}

/** For each 8x8 block, its two outer neighbours: x and y of a sample in the block, and of the one across the border. */
const BORDERS = [0, 1].flatMap((row) =>
  [0, 1].map((column) => [
    [7 + column, 15 * row, 7 + column, 17 * row - 1],
    [15 * column, 7 + row, 17 * column - 1, 7 + row],
  ]),
);

function haveSameVector({ macroblocks }: UpcomingPicture, [x, y, outerX, outerY]: readonly number[]): boolean {
  return ([0, 1] as const).some((list) => {
    const [inner, outer] = [motionAt(macroblocks, x, y, list), motionAt(macroblocks, outerX, outerY, list)];
    if (!inner || inner.reference !== outer?.reference) return false;
    return Math.abs(inner.x - outer.x) <= SAME_VECTOR && Math.abs(inner.y - outer.y) <= SAME_VECTOR;
  });
}

/** A counter for the pictures of one view. Concealed macroblocks are counted neither as blocks nor as neighbours. */
export function createModeCounter(): ModeCounter {
  const rows = Object.entries(CONDITIONS).map(([neighbours, holds]) => {
    return { neighbours, holds, macroblocks: 0, split: 0, blocks: new Array<number>(disparity + 1).fill(0) };
  });
  const byResidual = [false, true].map((residual) => ({ residual, blocks: 0, agreeing: 0 }));
  let pictures = 0;

  function countModes(picture: UpcomingPicture, mbX: number, mbY: number): void {
    const around = neighbourKinds(picture, mbX, mbY);
    for (const row of rows.filter(({ holds }) => around !== 0 && holds(around))) {
      row.macroblocks++;
      row.split += picture.macroblocks.split[mbY * picture.macroblocks.width + mbX];
      for (let block = 0; block < 4; block++) {
        row.blocks[blockKind(picture, mbX * MB_SIZE + (block & 1) * 8, mbY * MB_SIZE + (block >> 1) * 8)]++;
      }
    }
  }

  function countVectors(picture: UpcomingPicture, mbX: number, mbY: number): void {
    const inPicture = (offsets: number[]): number[] =>
      offsets.map((offset, i) => offset + (i & 1 ? mbY : mbX) * MB_SIZE);
    for (const borders of BORDERS) {
      const predicted = borders.map(inPicture).filter(([, , x, y]) => blockKind(picture, x, y) > intra);
      for (const count of byResidual) {
        const own = predicted.filter(([, , x, y]) => hasResidual(picture.macroblocks, x, y) === count.residual);
        count.blocks += Number(own.length > 0);
        count.agreeing += Number(own.some((border) => haveSameVector(picture, border)));
      }
    }
  }

  function add(coded: UpcomingPicture): void {
    if (!isTemporal(coded)) return;
    pictures++;
    const { width } = coded.macroblocks;
    const state = coded.macroblocks.state.map((each) =>
      each === MacroblockState.received ? each : MacroblockState.lost,
    );
    const picture = { ...coded, macroblocks: { ...coded.macroblocks, state } };
    state.forEach((each, address) => {
      if (each === MacroblockState.lost) return;
      countModes(picture, address % width, Math.floor(address / width));
      countVectors(picture, address % width, Math.floor(address / width));
    });
  }

  function statistics(): ModeStatistics {
    const [neighbourWithoutResidual, neighbourWithResidual] = byResidual.map(({ blocks, agreeing }) => {
      return { blocks, share: share(agreeing, blocks) };
    });
    const shares = rows.map(({ neighbours, macroblocks, split, blocks }) => {
      const kinds = Object.entries(KINDS).map(([name, kind]) => [name, share(blocks[kind], 4 * macroblocks)]);
      return { neighbours, macroblocks, ...Object.fromEntries(kinds), split: share(split, macroblocks) } as ModeRow;
    });
    return { pictures, rows: shares, neighbourWithoutResidual, neighbourWithResidual };
  }

  return { add, statistics };
}
