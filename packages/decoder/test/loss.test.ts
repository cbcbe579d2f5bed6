import fs from 'node:fs';
import { motionAt, otherView, previousPicture, storeMotion } from '@framemend/bitstream-model';
import { describe, expect, test } from 'vitest';
import { testData } from '../../../tools/testing/environment.js';
import { PAINT, decodeAll, isSlice, md5Of, paintLost, streamOf, typesOf, unitsOf } from './decoding.js';
import { tinyStream, valuesOf } from './tiny-stream.js';

const read = (name) => unitsOf(fs.readFileSync(testData(name)));
const range = (start, count) => Array.from({ length: count }, (_, i) => start + i);
const without = (units, ...lost) => units.filter((unit) => !lost.includes(unit));
const lostIn = ({ views }, view = 0) => views[view].pictures[0].repair ?? [];

// The sample has 32 by 18 macroblocks, and a slice per row.
const sample = read('sample.264');
const rows = sample.filter(isSlice).slice(0, 4 * 18);
const start = sample.slice(0, sample.indexOf(rows.at(-1)) + 1);

describe('a loss map', () => {
  test('has the missing slices, a first one too, and later pictures inherit their damage', async () => {
    const frames = await decodeAll(without(start, rows[18], rows[18 + 7]));
    expect(frames.map((frame) => lostIn(frame))).toEqual([[], [...range(0, 32), ...range(7 * 32, 32)], [], []]);
    expect(frames.map(({ views }) => views[0].inheritsDamage)).toEqual([false, false, true, true]);
  });

  test('leaves the samples beside a hole free of what is in it', async () => {
    const units = without(start, rows[7]);
    const withGarbage = (scene) => scene.picture.planes[0].data.slice(0, 7 * 16 * 512);
    const [first] = await decodeAll(units, { conceal: withGarbage });
    const [whole] = await decodeAll(start);
    const above = lostIn(first);
    // Only the three lines next to the hole lack their share of deblocking.
    expect(above.subarray(0, -3 * 512)).toEqual(whole.views[0].planes[0].data.subarray(0, above.length - 3 * 512));
    const differences = above.map((value, i) => Math.abs(value - whole.views[0].planes[0].data[i]));
    expect(differences.reduce((a, b) => Math.max(a, b))).toBeLessThan(12);
  });

  test.each(['sample.264', 'high.264'])(
    'keeps all before a cut that the transport marks, and less of an unmarked one (%s)',
    async (name) => {
      const units = read(name).slice(0, 40);
      const victim = units
        .filter(isSlice)
        .slice(0, 12)
        .sort((a, b) => b.data.length - a.data.length)[0];
      const cut = async (marks) => {
        const data = victim.data.subarray(0, Math.floor(0.8 * victim.data.length));
        return lostIn((await decodeAll(units.map((unit) => (unit === victim ? { data, ...marks } : unit))))[0]);
      };
      const all = lostIn((await decodeAll(without(units, victim)))[0]);
      const [marked, unmarked] = [await cut({ checked: true, truncated: true }), await cut({})];
      expect(marked).toEqual(all.slice(-marked.length));
      expect(marked.length).toBeLessThan(all.length / 2);
      expect(unmarked.length).toBeGreaterThan(marked.length);
    },
  );

  test('slices may come in any order, and twice', async () => {
    const pictures = range(0, 4).flatMap((picture) =>
      rows
        .slice(18 * picture, 18 * picture + 18)
        .reverse()
        .flatMap((row) => [row, row]),
    );
    const frames = await decodeAll([...without(start, ...rows), ...pictures]);
    expect(md5Of(frames)).toBe(md5Of(await decodeAll(start)));
  });

  test('a redundant slice is used only where the primary one is lost', async () => {
    const { sets, slice } = tinyStream({ profile: 66 });
    const [left, right] = [slice({ idr: true, values: [10] }), slice({ idr: true, first: 1, values: [20] })];
    const redundant = slice({ idr: true, redundant: 1, values: [11, 21] });
    expect(valuesOf(await decodeAll([...sets, left, right, redundant]))).toEqual([[10, 20]]);
    expect(valuesOf(await decodeAll([...sets, left, redundant]))).toEqual([[10, 21]]);
    expect(valuesOf(await decodeAll([...sets, left]))).toEqual([[10, PAINT]]);
  });
});

describe('a scene', () => {
  test('shows the vectors of the next pictures, and keeps concealed ones for later', async () => {
    const whole = await decodeAll(start, { withMacroblocks: true });
    const seen = [];
    const conceal = (scene) => {
      const { picture, references, upcoming } = scene;
      const previous = references[previousPicture(scene)];
      seen.push({
        apart: picture.time - previous.time,
        carried: motionAt(previous.macroblocks, 0, 0),
        ahead: upcoming.map(({ macroblocks }) => macroblocks.vectors[0]),
      });
      storeMotion(
        picture.macroblocks,
        { x: 0, y: 0, width: 16, height: 16 },
        { reference: previousPicture(scene), x: 5, y: -3 },
      );
      return paintLost(scene);
    };
    await decodeAll(without(start, rows[18], rows[36 + 9]), { conceal, lookahead: 1 });
    expect(seen[1]).toMatchObject({ apart: 2, carried: { x: 5, y: -3 } });
    expect(seen[1].ahead).toEqual([whole[3].views[0].pictures[0].macroblocks.vectors[0]]);
  });
});

describe('stereo', () => {
  const stereo = read('stereo.264');
  /** The nine slices of one picture. */
  const pictureOf = (view, index) =>
    stereo
      .filter((unit) => isSlice(unit) && ((unit.data[0] & 31) === 20) === (view === 1))
      .slice(9 * index, 9 * index + 9);

  test('the views do not slip when pictures of either are lost', async () => {
    const whole = await decodeAll(stereo);
    const frames = await decodeAll(
      without(
        stereo,
        ...pictureOf(1, 0),
        ...pictureOf(1, 3),
        ...pictureOf(0, 4),
        ...pictureOf(0, 6),
        ...pictureOf(1, 6),
      ),
    );
    expect([0, 1].map((view) => typesOf(frames, view).slice(0, 8))).toEqual(['IPPP_P_P', '_PP_PP_P']);
    expect(frames).toHaveLength(whole.length);
    expect([0, 1].map((view) => md5Of(frames.slice(-4), view))).toEqual(
      [0, 1].map((view) => md5Of(whole.slice(-4), view)),
    );
  });

  test('with a look-ahead, the second view is decoded early to help the first', async () => {
    const units = without(stereo, pictureOf(0, 2)[4]);
    const seen = [];
    const conceal = (scene) => {
      seen.push(scene.references[otherView(scene)]?.planes[0].data.slice());
      return paintLost(scene);
    };
    const frames = await decodeAll(units, { conceal, lookahead: 1 });
    expect(seen).toEqual([undefined, frames[2].views[1].planes[0].data]);
    expect(md5Of(frames, 1)).toBe(md5Of(await decodeAll(units), 1));
  });

  test('two separate streams each see the other at the instant of a loss', async () => {
    const seen = [];
    const conceal = ({ picture, references }) =>
      seen.push([picture.view, references.some(({ view, time }) => view !== picture.view && time === picture.time)]);
    const frames = await decodeAll(without(start, rows[20]), { right: streamOf(without(start, rows[40])), conceal });
    expect(seen).toEqual([
      [0, true],
      [1, true],
    ]);
    expect(frames.map(({ views }) => views.map(({ pictures }) => pictures[0].lostMacroblocks))).toEqual([
      [0, 0],
      [32, 0],
      [0, 32],
      [0, 0],
    ]);
  });

  test('two streams of different sizes are refused', async () => {
    await expect(decodeAll(start, { right: streamOf(read('high.264')) })).rejects.toThrow(
      'differ in size: 512x288 and 256x144',
    );
  });
});
