// What every strategy of this package does around its own choice of directions.
import { MB_SIZE, MacroblockState, Side, stateAt, validSides } from '@framemend/bitstream-model';
import type { Hole } from '@framemend/bitstream-model';
import { fillFromBorders } from '@framemend/kernels';
import type { Settings } from '@framemend/registry';
import { kernel } from './kernel.js';
import type { Kernel } from './kernel.js';

/** The parameters that say how edges are found and how the border is read. */
export const edgeParameters = {
  edgeRuns: {
    type: 'choice',
    choices: ['across-gradient', 'along-gradient'],
    default: 'across-gradient',
    summary: "How an edge's direction follows from its gradient",
  },
  sobelAtHole: {
    type: 'choice',
    choices: ['skip', 'wavg'],
    default: 'skip',
    summary: 'Where a Sobel window touches the hole: leave it out, or let it see the weighted average',
  },
  border: {
    type: 'choice',
    choices: ['interpolated', 'nearest'],
    default: 'interpolated',
    summary: 'The value where a line ends between two border samples',
  },
  enoughReceived: {
    type: 'integer',
    min: 1,
    max: 4,
    default: 2,
    summary: 'With this many received sides, concealed neighbours are not used',
  },
} as const;

/** The parameter of the strategies that can follow a line which has one end only. */
export const oneEndParameter = {
  oneEnd: {
    type: 'choice',
    choices: ['extend', 'wavg'],
    default: 'extend',
    summary: 'Where one end of a line is missing: repeat the other, or take the weighted average',
  },
} as const;

/** The kernel numbers the strips beside the hole top, right, bottom and left, as the bits of `Side` go. */
export const STRIPS = 4;

/** The Sobel operator reads 9 samples out from the hole. Across, that is rounded up to whole words. */
const MARGIN_DOWN = 9;
const MARGIN_ACROSS = 12;
const WORD = 4;

/** The bit for a macroblock at (column, row) from the hole, in the kernel's mask of those that it may read. */
const bitOf = (column: number, row: number): number => 1 << (3 * row + column + 4);

function usableAround({ scene, mbX, mbY }: Hole, sides: number): number {
  let usable = 0;
  if (sides & Side.top) usable |= bitOf(0, -1);
  if (sides & Side.right) usable |= bitOf(1, 0);
  if (sides & Side.bottom) usable |= bitOf(0, 1);
  if (sides & Side.left) usable |= bitOf(-1, 0);
  for (let row = -1; row <= 1; row += 2) {
    for (let column = -1; column <= 1; column += 2) {
      const state = stateAt(scene.picture.macroblocks, mbX + column, mbY + row);
      if (state === MacroblockState.received) usable |= bitOf(column, row);
    }
  }
  return usable;
}

/** Copies `rows` rows of `width` samples, a multiple of four. */
function copyRows(
  source: DataView,
  from: number,
  sourceStride: number,
  target: DataView,
  to: number,
  targetStride: number,
  width: number,
  rows: number,
): void {
  for (let row = 0; row < rows; row++, from += sourceStride, to += targetStride) {
    for (let x = 0; x < width; x += WORD) target.setInt32(to + x, source.getInt32(from + x, true), true);
  }
}

/**
 * Fills a hole by weighted averaging, finds the edges around it, and lets `interpolate` redraw its luma along them.
 * That is given the valid sides as a mask of `Side`, and returns false if it found no edge to follow.
 * A hole with no valid side is declined.
 */
export function concealAlongEdges<S extends Settings<typeof edgeParameters>>(
  hole: Hole,
  settings: S,
  interpolate: (kernel: Kernel, sides: number, settings: S) => boolean,
): boolean {
  const sides = validSides(hole, settings.enoughReceived);
  if (sides === 0) return false;
  const { planes } = hole.scene.picture;
  for (let plane = 0; plane < planes.length; plane++) fillFromBorders(hole, plane, sides);

  const work = kernel();
  const { data, stride, width, height } = planes[0];
  const luma = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const x = hole.mbX * MB_SIZE;
  const y = hole.mbY * MB_SIZE;
  const left = Math.min(MARGIN_ACROSS, x);
  const top = Math.min(MARGIN_DOWN, y);
  const across = left + Math.min(MB_SIZE + MARGIN_ACROSS, width - x);
  const down = top + Math.min(MB_SIZE + MARGIN_DOWN, height - y);
  copyRows(
    luma,
    (y - top) * stride + x - left,
    stride,
    work.memory,
    work.hole - top * work.stride - left,
    work.stride,
    across,
    down,
  );

  const usable = usableAround(hole, sides) | (settings.sobelAtHole === 'wavg' ? bitOf(0, 0) : 0);
  for (let strip = 0; strip < STRIPS; strip++) {
    if (sides & (1 << strip)) work.routines.measureStrip(strip, usable, settings.edgeRuns === 'along-gradient');
  }
  work.routines.readBorder(usable, settings.border === 'interpolated');
  if (interpolate(work, sides, settings)) {
    copyRows(work.memory, work.hole, work.stride, luma, y * stride + x, stride, MB_SIZE, MB_SIZE);
  }
  return true;
}
