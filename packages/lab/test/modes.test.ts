import { MacroblockState, blockIndex, createMacroblocks } from '@framemend/bitstream-model';
import { createModeCounter } from '@framemend/lab';
import { expect, test } from 'vitest';

const TARGETS = [
  { time: 0, view: 1 },
  { time: 2, view: 0 },
];

/** A row of macroblocks of the right view. Each is [target, x vector, has residual], or 'intra' or 'lost'. */
function statisticsOf(...row) {
  const macroblocks = createMacroblocks(row.length, 1, TARGETS);
  row.forEach((mode, mbX) => {
    if (mode === 'lost') macroblocks.state[mbX] = MacroblockState.concealed;
    if (typeof mode === 'string') return;
    macroblocks.residual[mbX] = mode[2] ? 15 : 0;
    for (let block = 0; block < 16; block++) {
      const at = blockIndex(macroblocks, 16 * mbX + 4 * (block & 3), 4 * (block >> 2));
      macroblocks.reference[0][at] = mode[0];
      macroblocks.vectors[0][2 * at] = mode[1];
    }
  });
  macroblocks.split[1] = 1;
  const counter = createModeCounter();
  counter.add({ macroblocks, time: 2, view: 1 });
  return counter.statistics();
}

test('a hand-worked row: copy, copy, motion, disparity, disparity, intra', () => {
  const { rows } = statisticsOf([0, 0], [0, 0], [0, 5], [1, 40], [1, 40], 'intra');
  expect(rows.map(Object.values)).toEqual([
    ['no disparity', 2, 0, 0, 1, 0, 0.5],
    ['only disparity and intra', 2, 0, 0.5, 0, 0.5, 0],
    ['motion and disparity', 1, 0, 1, 0, 0, 0],
    ['only copy', 1, 0, 0, 1, 0, 0],
    ['only copy and intra', 0, 0, 0, 0, 0, 0],
    ['only intra', 0, 0, 0, 0, 0, 0],
  ]);
});

test('vectors agree to half a sample, and only into the same picture', () => {
  // Each border between macroblocks has two blocks on each side.
  expect(statisticsOf([0, 4], [0, 6], [0, 9, true], [1, 9])).toMatchObject({
    neighbourWithoutResidual: { blocks: 8, share: 0.5 },
    neighbourWithResidual: { blocks: 4, share: 0 },
  });
});

test('concealed macroblocks and pictures that only use the other view are left out', () => {
  expect(statisticsOf([0, 0], 'lost', [0, 0]).rows.map((row) => row.macroblocks)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(statisticsOf([1, 8], 'intra').pictures).toBe(0);
});
