import { describe, expect, test } from 'vitest';
import { PAINT, decodeAll, typesOf } from './decoding.js';
import { tinyStream, valuesOf } from './tiny-stream.js';

const { sets, slice } = tinyStream();
const range = (count) => Array.from({ length: count }, (_, i) => i);

/** An IDR picture of one value, and copies of it. */
const period = (length, value = 10, write = slice) =>
  range(length).map((frameNum) => write(frameNum ? { frameNum } : { idr: true, values: [value, value] }));

/** Thirteen pictures, every other one a reference. */
const layered = (write = slice) =>
  range(13).map((i) =>
    i ? write({ frameNum: (i + 1) >> 1, poc: 2 * i, reference: i % 2 === 0 }) : period(1, 10, write)[0],
  );

/** As a transport delivers them at 25 a second, without those at the indices in `lost`. */
const timed = (units, lost = [], timeOf = (i) => i / 25) =>
  units.flatMap((unit, i) =>
    lost.includes(i) ? [] : [{ ...unit, checked: true, pts: timeOf(i), packetsLost: Number(lost.includes(i - 1)) }],
  );

const types = async (units) => typesOf(await decodeAll([...sets, ...units]));

describe('a lost picture', () => {
  test('is found by frame_num, and is the reference of those that follow', async () => {
    const frames = await decodeAll([...sets, ...period(6).toSpliced(2, 2)]);
    expect(typesOf(frames)).toBe('IP__PP');
    expect(valuesOf(frames).map(([value]) => value)).toEqual([10, 10, PAINT, PAINT, PAINT, PAINT]);
  });

  test('is one IDR picture, not a wrap of frame_num', async () => {
    expect(await types([...period(6), ...period(4).slice(1)])).toBe('IPPPPP_PPP');
  });

  test('is found by its order count if it was no reference', async () => {
    expect(await types(layered().toSpliced(7, 1))).toBe('IPPPPPP_PPPPP');
  });

  test('is found by the clock before an IDR picture, and gets its time', async () => {
    const frames = await decodeAll([...sets, ...timed([...period(12), ...period(3)], [10, 11])]);
    expect(typesOf(frames)).toBe('IPPPPPPPPP__IPP');
    frames.forEach(({ pts }, i) => expect(pts).toBeCloseTo(i / 25));
  });

  test('is found by the clock when frame_num went round unseen', async () => {
    const lost = range(16).map((i) => 12 + i);
    expect(await types(timed(period(32), lost))).toBe(`I${'P'.repeat(11)}${'_'.repeat(16)}PPPP`);
  });

  test('may be either field of a frame', async () => {
    const { sets, slice } = tinyStream({ interlaced: true });
    const fields = range(10).map((i) =>
      slice({ idr: i === 0, frameNum: i >> 1, poc: i, field: i & 1 ? 'bottom' : 'top', values: [100 + i, 0] }),
    );
    const frames = await decodeAll([...sets, ...fields.filter((_, i) => i !== 3 && i !== 6)]);
    expect([0, 1].map((line) => valuesOf(frames, line).map(([value]) => value))).toEqual([
      [100, 102, 104, PAINT, 108],
      [101, PAINT, 105, 107, 109],
    ]);
    expect(frames[0].format.fieldOrder).toBe('top-first');

    // With a look-ahead, the field that arrived is there for either.
    const partners = [];
    const conceal = ({ picture, references }) =>
      partners.push(references.find(({ time }) => time === (picture.time ^ 1))?.planes[0].data[0]);
    await decodeAll([...sets, ...fields.filter((_, i) => i !== 3 && i !== 6)], { conceal, lookahead: 1 });
    expect(partners).toEqual([102, undefined, 107]);
  });
});

describe('no picture is added', () => {
  test('for a permitted gap in frame_num', async () => {
    const { sets, slice } = tinyStream({ gaps: true });
    expect(typesOf(await decodeAll([...sets, ...period(8, 10, slice).filter((_, i) => i % 2 === 0)]))).toBe('IPPP');
  });

  test('where a stream that permits gaps has had a layer of pictures removed', async () => {
    const { sets, slice } = tinyStream({ gaps: true });
    expect(await decodeAll([...sets, ...layered(slice).toSpliced(7, 1)])).toHaveLength(12);
  });

  test('for an uneven frame rate, or order counts that skip', async () => {
    expect(await types(timed(period(14), [], (i) => i / 25 + (i > 9 ? 3 : 0)))).toHaveLength(14);
    expect(await types([...period(1), ...[2, 4, 10, 12, 20].map((poc, i) => slice({ frameNum: i + 1, poc }))])).toBe(
      'IPPPPP',
    );
  });

  test('for a wild jump in frame_num or time', async () => {
    const { sets, slice } = tinyStream({ frameNumBits: 16 });
    const jumped = [30000, 30001].map((frameNum) => slice({ frameNum }));
    expect(typesOf(await decodeAll([...sets, ...period(3, 10, slice), ...jumped]))).toBe('IPPPP');
    expect(await types(timed([...period(12), ...period(3)], [11], (i) => i / 25 + (i > 11 ? 3600 : 0)))).toHaveLength(
      14,
    );
  });

  test('for one damaged header', async () => {
    expect(await types(period(6).with(3, slice({ frameNum: 11, poc: 6 })))).toBe('IPP_PP');
  });
});

describe('a stream joined late', () => {
  test('decodes the slices that came before its parameter sets', async () => {
    const [first, ...rest] = period(3, 40);
    expect(valuesOf(await decodeAll([first, rest[0], ...sets, rest[1]]))).toEqual([
      [40, 40],
      [40, 40],
      [40, 40],
    ]);
  });

  test('starts from grey, and says that this is damage', async () => {
    const frames = await decodeAll([...sets, ...period(5).slice(3), ...period(1)]);
    expect(valuesOf(frames).map(([value]) => value)).toEqual([128, 128, 10]);
    expect(frames.map(({ views }) => views[0].inheritsDamage)).toEqual([true, true, false]);
  });
});

describe('is refused by name:', () => {
  const extended = tinyStream({ profile: 88 });
  const huge = tinyStream({ width: 1000, rows: 1000 });

  test.each([
    ['SP and SI slices', [...extended.sets, ...period(2), extended.slice({ frameNum: 2, type: 3 })]],
    ['data partitioning', [...extended.sets, ...period(1), { data: Uint8Array.of(0x62, 0x80) }]],
    ['16000x16000 are larger than level 6.2', [...huge.sets, ...period(1)]],
    ['no usable parameter sets', period(3)],
    ['no readable slice', sets],
  ])('%s', async (cause, units) => {
    await expect(decodeAll(units)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(cause),
    });
  });
});
