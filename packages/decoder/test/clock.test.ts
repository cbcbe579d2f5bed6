import { describe, expect, test } from 'vitest';
import { decode } from '../src/index.js';
import { decodeAll, paintLost } from './decoding.js';
import { tinyStream } from './tiny-stream.js';

const range = (count) => Array.from({ length: count }, (_, i) => i);
const TICK = 1 / 90_000;

/** Forty frames, an IDR picture every twentieth. If `reordered`, the second of each two is decoded first. */
function video(stampOf, { reordered = false, picStructOf = undefined, ...coding } = {}) {
  const { sets, slice, timing } = tinyStream(coding);
  const frames = range(40).flatMap((i) => {
    const frameNum = i % 20;
    const poc = !reordered || frameNum === 0 || frameNum === 19 ? frameNum : frameNum + (frameNum % 2 ? 1 : -1);
    const place = i - frameNum + poc;
    const unit = slice({ idr: frameNum === 0, frameNum, poc: 2 * poc, values: frameNum ? undefined : [9, 9] });
    return [...(picStructOf ? [timing(picStructOf(place))] : []), { ...unit, pts: stampOf(place, i) }];
  });
  return [...sets, ...frames];
}

async function expectTimes(units, timeOf, rate?, lookahead = 4) {
  const frames = await decodeAll(units, { lookahead });
  expect(frames.map(({ pts }) => Math.round(pts * 1e4))).toEqual(range(40).map((i) => Math.round(timeOf(i) * 1e4)));
  if (rate) expect(frames[0].format.frameRate).toEqual({ numerator: rate, denominator: 1 });
}

const even = (place) => 100 + place / 25;

describe.each([false, true])('reordered: %s', (reordered) => {
  test.each([0, 1, 7, 20, 39])('a flipped bit in the stamp of frame %i is put right', async (victim) => {
    for (const error of [2 ** 11, -(2 ** 13), 2 ** 17, -(2 ** 17), 2 ** 32]) {
      await expectTimes(
        video((place) => even(place) + (place === victim ? error * TICK : 0), { reordered }),
        even,
        25,
      );
    }
  });

  test.each([3.3, -3.3, 5000])('a stamp that is %f s out is replaced', (error) =>
    expectTimes(
      video((place) => even(place) + (place === 12 ? error : 0), { reordered }),
      even,
      25,
    ),
  );

  test.each([3, 10, 20])('a stamp on one frame in %i times them all', (period) =>
    expectTimes(
      video((place, i) => (i % period ? undefined : even(place)), { reordered }),
      even,
      25,
    ),
  );

  test('a clock that stands still gives way to the stated rate', () =>
    expectTimes(
      video(() => 7, { reordered, rate: 10 }),
      (i) => 7 + i / 10,
      10,
    ));

  test.each([0.3, 0.9, 50])('after a step back of %f s, time runs on', (step) =>
    expectTimes(
      video((place) => even(place) - (place < 20 ? 0 : step), { reordered }),
      even,
      25,
    ),
  );

  test('pauses and an uneven rate are kept as they are', async () => {
    const timeOf = (place) => even(place) + (place > 13 ? 3 : 0) + (place > 38 ? 2 : 0) + ((place * 7) % 5) / 200;
    await expectTimes(video(timeOf, { reordered }), timeOf);
  });
});

test('a step back of a frame or two is caught up, as the sound does', async () => {
  const frames = await decodeAll(
    video((place) => even(place) - (place < 20 ? 0 : 0.08)),
    { lookahead: 4 },
  );
  expect(frames.filter(({ pts }, i) => pts <= frames[i - 1]?.pts)).toEqual([]);
  expect(frames.at(-1).pts).toBeCloseTo(even(39) - 0.08);
});

test('a pause that is as long as a flipped bit is kept', async () => {
  const frames = await decodeAll(
    video((place) => even(place) + (place < 10 ? 0 : 2 ** 15 * TICK)),
    { lookahead: 4 },
  );
  expect(frames.at(-1).pts).toBeCloseTo(even(39) + 2 ** 15 * TICK);
});

test('stamps that were given in decoding order are put into display order', () =>
  expectTimes(
    video((_, i) => even(i), { reordered: true }),
    even,
    25,
  ));

test('without a look-ahead, no frame waits for its stamp to be confirmed', async () => {
  const units = video((place) => even(place) + (place > 17 ? 3 : 0) + (place === 37 ? 2 ** 17 * TICK : 0));
  let sent = 0;
  async function* oneByOne() {
    for (const unit of units) yield (sent++, [unit]);
  }
  const seen = [];
  for await (const { pts } of decode(oneByOne(), { conceal: paintLost })) seen.push({ pts, sent });
  // Frame 18 is the 21st unit, and is known to be whole when the next begins.
  expect(seen[18]).toEqual({ pts: even(18) + 3, sent: 22 });
  expect(seen[37].pts).toBeCloseTo(even(37) + 3);
});

describe('pic_struct', () => {
  const untimed = () => undefined;
  const pulldown = (place) => [5, 4, 6, 3][place % 4];
  const afterPulldown = (i) => (2 * i + Math.ceil(i / 2)) / 60;

  test.each([
    ['repeats fields', pulldown, afterPulldown, 24],
    ['doubles frames', () => 7, (i) => i / 15, 15],
    ['triples frames', () => 8, (i) => i / 10, 10],
    ['doubles and triples them in turn', (place) => 8 - (place % 2), (i) => 2 * afterPulldown(i), 12],
  ])('that %s sets the rate and the times', async (_, picStructOf, timeOf, rate) => {
    await expectTimes(video(untimed, { rate: 30, picStructOf }), timeOf, rate);
    await expectTimes(video(timeOf, { rate: 30, picStructOf, reordered: true }), timeOf, rate);
  });

  test.each([
    ['0', () => 0, 'progressive'],
    ['3', () => 3, 'top-first'],
    ['4', () => 4, 'bottom-first'],
    ['7', () => 7, 'progressive'],
    ['pulldown', pulldown, 'progressive'],
  ])('%s in a stream that allows fields gives the field order', async (_, picStructOf, fieldOrder) => {
    const frames = await decodeAll(video(untimed, { rate: 30, picStructOf, interlaced: true }));
    expect(new Set(frames.map(({ format }) => format.fieldOrder))).toEqual(new Set([fieldOrder]));
  });
});
