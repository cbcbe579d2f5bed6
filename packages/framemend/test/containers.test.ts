import fc from 'fast-check';
import { expect, test } from 'vitest';
import { edits, samples, spoil } from '../../transport/test/samples.js';
import { collect } from '../../transport/test/support.js';
import { conceal } from '../src/index.js';
import { md5 } from './support.js';

const files = await samples();
const FRAMES = 24;

const hashes = async (file: Uint8Array) =>
  (await collect(conceal(file))).map(({ planes }) => md5(Buffer.concat(planes.map(({ data }) => data))));

test.each(Object.keys(files))('without loss, %s gives the pictures of the bare stream', async (name) => {
  const pictures = await hashes(files[name]);
  expect(pictures).toHaveLength(FRAMES);
  expect(pictures).toEqual(await hashes(files['Annex B']));
});

test.each(Object.keys(files))('spoilt %s gives a bounded number of frames or a refusal', (name) =>
  fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      let last = 0;
      try {
        for await (const { index } of conceal(spoil(files[name], changes), { strategy: 'bma', borrow: true }))
          last = index;
      } catch (error) {
        if (error.name !== 'InputError') throw error;
      }
      expect(last).toBeLessThan(1000);
    }),
    { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 8) },
  ),
);
