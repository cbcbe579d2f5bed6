import fs from 'node:fs';
import { createEncoder } from '@framemend/encoder';
import { damage, parsePattern, parseSelection } from '@framemend/lab';
import { demux } from '@framemend/transport';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { corpus, hasCorpus, testData } from '../../../tools/testing/environment.js';
import { picture, scenes } from '../../encoder/test/support.js';
import { channelOf } from '../src/damage/loss-models.js';

const read = (name) => fs.readFileSync(testData(name));
const chosen = (text) => ({ chosen: parseSelection(text) });

/** The NAL units as text, so that lists of them compare quickly. */
const unitsOf = (bytes) =>
  Buffer.from(bytes)
    .toString('latin1')
    .split('\0\0\x01')
    .slice(1)
    .map((unit) => unit.replace(/\0+$/, ''));
const typeOf = (unit) => unit.charCodeAt(0) & 31;
const countOf = (bytes, ...types) => unitsOf(bytes).filter((unit) => types.includes(typeOf(unit))).length;

async function packetCounts(bytes) {
  const input = demux(bytes);
  for await (const batch of input.units) void batch;
  return input.summary().packets;
}

describe('loss by chance', () => {
  const draw = (model, count = 200_000) => Array.from({ length: count }, channelOf(model)).map(Number).join('');

  test.each([
    [10, 1, 1 / 0.9],
    [5, 4, 4],
    [60, 2, 2.5],
  ])('%d %% in bursts of %d', (percent, burst, meanRun) => {
    const runs = draw({ percent, burst }).match(/1+/g);
    const lost = runs.join('').length;
    expect(Math.abs(lost / 2000 - percent)).toBeLessThan(0.4);
    expect(lost / runs.length / meanRun).toBeCloseTo(1, 1);
  });

  test('the ends of the range', () => {
    expect([draw({ percent: 0, burst: 3 }, 4), draw({ percent: 100, burst: 3 }, 4)]).toEqual(['0000', '1111']);
    expect(() => draw({ percent: 101 })).toThrow('from 0 to 100');
    expect(() => draw({ percent: 1, burst: 0 })).toThrow('1 or more');
  });

  test('neighbouring seeds are unrelated', () => {
    const [a, b] = [1, 2].map((seed) => draw({ percent: 50, seed }, 10_000));
    expect([...a].filter((bit, at) => bit === b[at]).length / 10_000).toBeCloseTo(0.5, 1);
  });

  test('a seed keeps its meaning: it remakes the bundled damaged sample', () => {
    expect(
      Buffer.from(damage(read('sample.264'), { percent: 10, seed: 1 }).bytes).equals(read('sample-damaged.264')),
    ).toBe(true);
  });
});

describe('slices and pictures', () => {
  test('chosen slices go, and nothing else', () => {
    const isSlice = (unit) => [1, 5].includes(typeOf(unit));
    const whole = unitsOf(read('sample.264'));
    const slices = whole.filter(isSlice);
    // The sample has 18 slices a picture.
    const gone = [3 * 18 + 5, 7 * 18, 7 * 18 + 1, 47 * 18 + 17].map((index) => whole.indexOf(slices[index]));
    const damaged = damage(read('sample.264'), chosen('3:5, 7:0-1,47-:17'));
    expect(unitsOf(damaged.bytes)).toEqual(whole.filter((_, index) => !gone.includes(index)));
    expect(damaged).toMatchObject({ unit: 'slice', exposed: 48 * 18, lost: 4 });
  });

  test('total loss spares the first pictures and the parameter sets', () => {
    const { bytes, lost } = damage(read('sample.264'), { percent: 100 }, { unit: 'picture', spare: 2 });
    expect([lost, countOf(bytes, 1, 5), countOf(bytes, 7, 8)]).toEqual([46, 36, 4]);
  });

  test('a pattern repeats, and a seed turns it', () => {
    const pattern = [true, false, false, false, false, false];
    const [plain, turned] = [undefined, 3].map((seed) => damage(read('sample.264'), { pattern, seed }, { spare: 0 }));
    expect(Buffer.compare(plain.bytes, damage(read('sample.264'), chosen('*:0,*:6,*:12')).bytes)).toBe(0);
    expect(turned.lost).toBe(plain.lost);
    expect(turned.bytes.length).not.toBe(plain.bytes.length);
  });

  describe('in stereo, with a slice group that does not start at macroblock 0', () => {
    const encoder = createEncoder({ width: 96, height: 64, views: 2 }, { fmo: 'box-out', sliceMbs: 6, gop: 3 });
    const view = picture(96, 64, scenes.still);
    const stream = Buffer.concat(Array.from({ length: 5 }, () => encoder.encode([view, view]).bytes));
    const counts = ({ bytes }) => [countOf(bytes, 14), countOf(bytes, 1, 5), countOf(bytes, 20)];

    test.each([
      ['right', [20, 20, 4]],
      ['left', [4, 4, 20]],
      ['both', [4, 4, 4]],
    ])('loss keeps to the view %s, and takes prefix units with their slices', (struck, expected) => {
      expect(counts(damage(stream, { percent: 100 }, { view: struck }))).toEqual(expected);
    });

    test('pictures are told apart', () => {
      expect(damage(stream, chosen('2'), { unit: 'picture' })).toMatchObject({ exposed: 10, lost: 2 });
    });
  });
});

describe('datagrams and packets', () => {
  test('a datagram is seven transport stream packets', () => {
    const whole = read('high.ts');
    const expected = Buffer.concat([whole.subarray(0, 3 * 1316), whole.subarray(5 * 1316)]);
    expect(expected.equals(damage(whole, chosen('3-4')).bytes)).toBe(true);
  });

  test('a JM dump keeps all packets of its first picture', () => {
    const records = [0, 0, 3000, 3000, 6000].map((timestamp, sequence) => {
      const record = Buffer.alloc(8 + 14);
      record.writeUInt32LE(14);
      record.set([0x80, 96, 0, sequence], 8);
      record.writeUInt32BE(timestamp, 12);
      return record;
    });
    const damaged = damage(Buffer.concat(records), { pattern: [true, false] });
    expect(damaged).toMatchObject({ unit: 'packet', exposed: 3, lost: 2 });
    expect(Buffer.from(damaged.bytes)).toEqual(Buffer.concat([records[0], records[1], records[3]]));
  });

  test.skipIf(!hasCorpus())('a receiver misses just the packets taken from a capture', async () => {
    const whole = fs.readFileSync(corpus('streams/foreman.pcap'));
    const { bytes, lost } = damage(whole, { percent: 5, burst: 2 });
    expect(lost).toBeGreaterThan(5);
    expect((await packetCounts(bytes)).received).toBe((await packetCounts(whole)).received - lost);
  });
});

test.each([
  [() => damage(new Uint8Array(0), { percent: 1 }), 'empty'],
  [() => damage(Buffer.from('\0\0\0\x18ftypisom\0\0\x01\x41\x80', 'latin1'), { percent: 1 }), 'ffmpeg -i IN -c copy'],
  [() => damage(read('high.ts'), { percent: 1 }, { unit: 'slice' }), 'loses datagrams, not slices'],
  [() => damage(read('high.ts'), { percent: 1 }, { view: 'left' }), 'carry both views'],
  [() => damage(read('high.264'), { percent: 1 }, { view: 'right' }), 'no right view'],
  [() => parseSelection('3:5,7-2'), '"7-2" names no slice'],
  [() => parseSelection('1:2:3'), '"1:2:3" names no slice'],
  [() => parsePattern(Buffer.from('0101\r\n01x1')), 'line 2, column 3'],
  [() => parsePattern(Buffer.from('# nothing')), 'no 0 or 1'],
])('refusal %#', (attempt, message) => expect(attempt).toThrow(message));

test.each([
  Buffer.from('0110'),
  Buffer.from('\ufeff# 50 % lost\r\n0, 1\r\n1;0 // end\r\n'),
  Buffer.from('\ufeff01\r\n10\r\n', 'utf16le'),
  Buffer.from('0110', 'utf16le').swap16(),
])('a pattern is read as people save it, form %#', (file) =>
  expect(parsePattern(file)).toEqual([false, true, true, false]),
);

test('a cut or altered file is damaged or refused, and never grows', () => {
  const files = fc.constantFrom(read('high.264'), read('high.ts'));
  let shrunk = 0;
  const property = fc.property(files, fc.nat(3000), fc.nat(6000), fc.nat(255), (file, start, length, byte) => {
    const bytes = Uint8Array.from(file.subarray(start % 2 ? start : 0, start + length));
    bytes[length >> 1] = byte;
    try {
      const left = damage(bytes, { percent: 30 }, { spare: 0 }).bytes.length;
      shrunk += Number(left < bytes.length);
      return left <= bytes.length;
    } catch (error) {
      return error.name === 'InputError';
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(shrunk).toBeGreaterThan(50);
});

describe('an outage', () => {
  const same = (a, b) => Buffer.from(a.bytes).equals(b.bytes);
  const stereo = read('stereo.264');

  test('loses the pictures that --drop would name', () => {
    expect(same(damage(stereo, { outage: 5, at: 14 }), damage(stereo, chosen('14-18')))).toBe(true);
    const right = { view: 'right' };
    expect(same(damage(stereo, { outage: 2, at: 0 }, right), damage(stereo, chosen('0-1'), right))).toBe(true);
  });

  test('starts where the seed says, with a picture left on either side', () => {
    const startOf = (seed) =>
      [0, 1, 2, 3, 4].find((at) =>
        same(damage(stereo, { outage: 3, within: 7, seed }), damage(stereo, { outage: 3, at })),
      );
    expect(new Set(Array.from({ length: 12 }, (_, seed) => startOf(seed)))).toEqual(new Set([1, 2, 3]));
  });

  test('takes one run of datagrams from a transport stream', () => {
    const whole = read('high.ts');
    const { bytes, lost } = damage(whole, { outage: 6, at: 8 });
    const first = Math.floor(whole.findIndex((byte, at) => byte !== bytes[at]) / 1316);
    expect(lost).toBeGreaterThan(1);
    expect(same({ bytes }, damage(whole, chosen(`${first}-${first + lost - 1}`)))).toBe(true);
  });

  test.each([
    [{ outage: 23 }, 'an outage of 23 pictures needs 25 or more, and there are 24'],
    [{ outage: 2, at: 24 }, 'cannot start at picture 24'],
    [{ outage: 0.5 }, 'a whole number of pictures'],
  ])('that cannot be is refused: %j', (model, message) => expect(() => damage(stereo, model)).toThrow(message));
});
