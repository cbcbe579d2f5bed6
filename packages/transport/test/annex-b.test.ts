import { expect, test } from 'vitest';
import { readAnnexB } from '../src/index.js';
import { bytes, hex, inChunks, join, unitsOf } from './support.js';

const stream = bytes('ff 00000001 6742000003 01 000001 68ce 0000 00000001 000001 650088 000002 80 00');
const expected = ['674200000301', '68ce', '65008800000280'];

test.each([1, 2, 3, 5, 100])('finds the same units in chunks of %i bytes', async (size) => {
  const units = await unitsOf(readAnnexB(inChunks(stream, size)));
  expect(units.map(({ data }) => hex(data))).toEqual(expected);
  expect(units.some((unit) => unit.checked || unit.truncated)).toBe(false);
});

test('takes arrays, blobs and web streams', async () => {
  for (const source of [stream, stream.buffer, new Blob([stream]), new Blob([stream]).stream()]) {
    expect((await unitsOf(readAnnexB(source))).map(({ data }) => hex(data))).toEqual(expected);
  }
  await expect(unitsOf(readAnnexB('video.264'))).rejects.toThrow(/expected bytes/);
});

test('a blanked stretch cuts its unit, and padding does not', async () => {
  const blank = new Uint8Array(512);
  const units = await unitsOf(
    readAnnexB(join(bytes('000001 6511'), blank, bytes('2233 000001 4144'), blank, [1, 0x41])),
  );
  expect(units.map(({ data, truncated }) => [hex(data), truncated])).toEqual([
    ['6511', true],
    ['4144', undefined],
    ['41', undefined],
  ]);
});

function* endless(start: Uint8Array, fill: number) {
  yield start;
  for (const chunk = new Uint8Array(1 << 20).fill(fill); ;) yield chunk;
}

test('refuses an endless unit, and endless bytes without one', async () => {
  await expect(unitsOf(readAnnexB(endless(bytes('000001 65'), 0xff)))).rejects.toThrow(
    /larger than the limit of 32 MiB/,
  );
  await expect(unitsOf(readAnnexB(endless(bytes(''), 0)))).rejects.toThrow(/no start code/);
});
