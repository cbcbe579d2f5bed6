import fc from 'fast-check';
import { expect, test } from 'vitest';
import { edits, samples, spoil } from '../../transport/test/samples.js';
import { collect } from '../../transport/test/support.js';
import { conceal } from '../src/index.js';
import { md5 } from './support.js';

const files = await samples();
const FRAMES = 24;

const hashes = async (file: Uint8Array, strategy = 'auto') =>
  (await collect(conceal(file, { strategy }))).map(({ planes }) => md5(Buffer.concat(planes.map(({ data }) => data))));
const bare = await hashes(files['Annex B']);

test.each(Object.keys(files))('without loss, %s gives the pictures of the bare stream', async (name) => {
  const pictures = await hashes(files[name]);
  expect(pictures).toHaveLength(FRAMES);
  expect(pictures).toEqual(bare);
});

test.each(Object.keys(files))('spoilt %s gives a bounded number of frames or a refusal', async (name) => {
  const counts: number[] = [];
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      let count = 0;
      try {
        for await (const { index } of conceal(spoil(files[name], changes), { strategy: 'bma', borrow: true }))
          count = index + 1;
      } catch (error) {
        if (error.name !== 'InputError') throw error;
      }
      expect(count).toBeLessThan(1000);
      counts.push(count);
    }),
    { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 8) },
  );
  expect(Math.max(...counts)).toBeGreaterThan(FRAMES / 2);
});

test.each(Object.keys(files))(
  '%s with a stretch of its second half overwritten keeps its first frames',
  async (name) => {
    const at = Math.floor(0.6 * files[name].length);
    const pictures = await hashes(files[name].slice().fill(0xee, at, at + 300), 'copy');
    expect(pictures.slice(0, 8)).toEqual(bare.slice(0, 8));
  },
);
