import { describe, expect, test } from 'vitest';
import { PPS, SPS, annexB, hex, join, read, unit } from './support.js';
import { TsBuilder } from './ts-builder.js';

const PID = 0x100;
const PROGRAMS = { 1: [[0x1b, PID]] };

/** The packets of `count` pictures, 25 a second, from picture `first` on. The tables come before every fifth. */
function pictures(first, count, length = 500) {
  const builder = new TsBuilder();
  const starts = [];
  for (let n = first; n < first + count; n++) {
    starts.push(builder.packets.length);
    if ((n - first) % 5 === 0) builder.tables(PROGRAMS);
    builder.pes(PID, annexB(...(n === first ? [SPS, PPS] : []), unit(0x41, length, n)), 90_000 + 3600 * n);
  }
  return Object.assign(builder.packets, { starts });
}

const holes = ({ units }) => units.flatMap(({ packetsLost }) => packetsLost ?? []);
const joined = (...segments) => read(join(...segments.flat()));

describe('segments that count their packets anew', () => {
  test.each([
    ['follow each other', [0, 25, 50]],
    ['overlap', [0, 20, 40]],
    ['all start at one time', [0, 0, 0]],
    ['have pauses between them', [0, 28, 90]],
    ['lie far apart', [0, 1000, 9000]],
  ])('lose nothing when they %s', async (_, firsts) => {
    const segments = firsts.map((first) => pictures(first, 25));
    const result = await joined(...segments);
    const apart = await Promise.all(segments.map((segment) => joined(segment)));
    expect(result.data).toEqual(apart.flatMap(({ data }) => data));
    expect([result.packets.lost, holes(result), result.units.some(({ truncated }) => truncated)]).toEqual([
      0,
      [],
      false,
    ]);
  });

  test('lose nothing when a picture fills its last packet', async () => {
    const result = await joined(pictures(0, 25, 3 * 184 - 23), pictures(25, 25));
    expect([result.packets.lost, result.data[26]]).toEqual([0, hex(unit(0x41, 3 * 184 - 23, 24))]);
  });

  test.each([
    ['a whole one', [pictures(0, 25), pictures(50, 25)]],
    ['the last pictures of one', [pictures(0, 25), pictures(25, 21), pictures(50, 25)]],
    ['the start of one', [pictures(0, 25), pictures(25, 25).slice(4)]],
  ])('show a hole when %s is missing', async (_, segments) => {
    expect(holes(await joined(...segments))).toHaveLength(1);
  });
});

describe('a long step in time', () => {
  const packets = pictures(0, 400);
  const without = (first, count) =>
    packets.filter((_, n) => n < packets.starts[first] || n >= packets.starts[first + count]);

  test.each([
    ['the counter shows', 301],
    ['only the tables show, some pictures later', 16],
    ['only the tables show, however long it is', 304],
  ])('is a hole on the same clock if %s', async (_, count) => {
    const result = await joined(without(11, count));
    const after = result.units.find(({ packetsLost }) => packetsLost);
    expect([holes(result).length, hex(after.data)]).toEqual([1, hex(unit(0x41, 500, 11 + count))]);
    expect(result.units.filter(({ discontinuity }) => discontinuity)).toEqual([]);
  });

  test('is a pause if no counter shows anything', async () => {
    const builder = new TsBuilder();
    for (const n of [0, 1, 2, 3, 50, 51, 52])
      builder.tables(PROGRAMS).pes(PID, annexB(SPS, unit(0x41, 99, n)), 3600 * n);
    const result = await joined(builder.packets);
    expect([result.units.length, holes(result)]).toEqual([14, []]);
  });
});

test('one wild timestamp does not move later ones by a turn of the clock', async () => {
  const builder = new TsBuilder().tables(PROGRAMS);
  for (const ticks of [9000, 2 ** 32 + 12_600, 10_000]) builder.pes(PID, annexB(SPS, unit(0x41, 99)), ticks);
  expect((await joined(builder.packets)).units.at(-1).dts).toBeCloseTo(10_000 / 90_000);
});
