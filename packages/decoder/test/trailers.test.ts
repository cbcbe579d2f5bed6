import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { decodeAll, isSlice, md5Of, unitsOf } from './decoding.js';
import { encode } from './x264.js';

const read = (name, count) => unitsOf(fs.readFileSync(testData(name))).slice(0, count);
const foreign = (length) => Uint8Array.from({ length }, (_, i) => 1 + ((i * 89 + length) % 255));
const withTrailers = (units, length, marks = {}) =>
  units.map((unit) => (isSlice(unit) ? { data: Buffer.concat([unit.data, foreign(length)]), ...marks } : unit));
const lostOf = (frames) => frames.flatMap(({ views }) => views.flatMap(({ pictures }) => pictures[0].repair ?? []));

async function expectNoHarm(units) {
  const whole = await decodeAll(units);
  expect(lostOf(whole)).toEqual([]);
  for (const [length, checked] of [[1], [2, true], [16], [700, true]]) {
    const frames = await decodeAll(withTrailers(units, length, { checked }));
    expect([length, lostOf(frames), md5Of(frames)]).toEqual([length, [], md5Of(whole)]);
  }
}

describe('bytes after a complete slice are no damage', () => {
  test('with CAVLC and a slice per row', () => expectNoHarm(read('sample.264', 2 + 3 * 18 + 1)));
  test('with CABAC and B pictures', () => expectNoHarm(read('high.264')));
  test('with slice groups in two views', () => expectNoHarm(read('stereo-fmo.264')));

  test.skipIf(!hasFfmpeg()).each(['cabac=0', 'cabac=0:tff=1:slices=2', 'tff=1:slice-max-size=150'])(
    'from x264 with %s',
    (parameters) => expectNoHarm(unitsOf(encode(parameters, { filter: 'scale=96:64', frames: 8 }))),
  );

  test('however many they are', async () => {
    const units = read('high.264');
    const frames = await decodeAll([...units.slice(0, -1), ...withTrailers(units.slice(-1), 1 << 20)]);
    expect(md5Of(frames)).toBe(md5Of(await decodeAll(units)));
  });

  test.each([
    ['sample.264', 21, 7],
    ['high.264', undefined, 1],
  ])('where the next slice of %s is lost', async (name, count, index) => {
    const units = read(name, count);
    const holed = units.filter((unit) => unit !== units.filter(isSlice)[index]);
    expect(lostOf(await decodeAll(withTrailers(holed, 16)))).toEqual(lostOf(await decodeAll(holed)));
  });
});

test.each(['sample.264', 'high.264'])('bytes put inside a slice of %s are still damage', async (name) => {
  const units = read(name, 21);
  const { data } = units.find(isSlice);
  const spoilt = { data: Buffer.concat([data.subarray(0, 50), foreign(16), data.subarray(50)]) };
  expect(lostOf(await decodeAll(units.with(units.findIndex(isSlice), spoilt)))).toContain(9);
});
