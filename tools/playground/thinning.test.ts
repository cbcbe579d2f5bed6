import { expect, test } from 'vitest';
import { Thinning } from '../../playground/repair/thinning.js';

/** The frames that are kept in the end, of those given as `[index, weight]`, the most at any time, and all that ever were. */
function thin(limit: number, frames: number[][]) {
  const kept = new Set<number>();
  const thinning = new Thinning(limit, (index) => expect(kept.delete(index)).toBe(true));
  let [most, taken] = [0, 0];
  for (const [index, weight] of frames) {
    if (!thinning.offer(index, weight)) continue;
    kept.add(index);
    taken++;
    most = Math.max(most, kept.size);
  }
  return { kept: [...kept], most, taken };
}

const run = (start: number, length: number) => Array.from({ length }, (_, offset) => [start + offset, 0.1]);

test('all frames are kept while they fit', () => {
  expect(thin(3, run(5, 3)).kept).toEqual([5, 6, 7]);
});

test('an hour of damage keeps few pictures, and among them its worst frame and a lone glitch', () => {
  const frames = [...run(0, 90_000), [120_000, 0]];
  frames[54_321][1] = 1;
  const { kept, most, taken } = thin(300, frames);
  expect(most).toBe(300);
  expect(taken).toBeLessThan(2000);
  expect(kept.length).toBeGreaterThan(150);
  expect(kept).toEqual(expect.arrayContaining([54_321, 120_000]));
});
