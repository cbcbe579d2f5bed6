import { expect, test } from 'vitest';
import { sliceGroupMap } from '../src/index.js';

// Worked by hand from 8.2.2 for 4 by 3 macroblocks.
test.each([
  [{ type: 0, runLengths: [2, 3] }, 0, '0011 1001 1100'],
  [{ type: 1, count: 2 }, 0, '0101 1010 0101'],
  [{ type: 2, boxes: [{ topLeft: 1, bottomRight: 6 }] }, 0, '1001 1001 1111'],
  [{ type: 3, reversed: false, changeRate: 2 }, 2, '1001 1001 1111'],
  [{ type: 4, reversed: false, changeRate: 5 }, 1, '0000 0111 1111'],
  [{ type: 4, reversed: true, changeRate: 5 }, 1, '1111 1110 0000'],
  [{ type: 5, reversed: false, changeRate: 2 }, 2, '0011 0111 0111'],
  [{ type: 6, ids: [2, 1, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2] }, 0, '2100 0001 1122'],
])('%j at cycle %i', (groups, cycle, rows) => {
  expect(sliceGroupMap(groups, 4, 3, cycle).join('')).toBe(rows.replaceAll(' ', ''));
});
