// A sender that goes on only when its picture has come out would wait for ever on a decoder that holds it.
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { clonePlane } from '@framemend/bitstream-model';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { decode } from '../src/index.js';
import { decodeAll, isSlice, md5Of, paintLost, typesOf, unitsOf } from './decoding.js';
import { encode } from './x264.js';

const FRAMES_TO_START = 4;
const read = (name) => unitsOf(fs.readFileSync(testData(name)));
const own = (frame) => ({
  ...frame,
  views: frame.views.map((view) => ({ ...view, planes: view.planes.map(clonePlane) })),
});

/** Each picture's units with those before it, stamped. A first_mb_in_slice of 0 is a single 1 bit. */
function picturesOf(units) {
  const pictures = [];
  let pending = [];
  for (const unit of units) {
    pending.push(unit);
    if (!isSlice(unit)) continue;
    if (unit.data[1] & 0x80) pictures.push([]);
    pictures.at(-1).push(...pending);
    pending = [];
  }
  return pictures.map((picture, n) => picture.map((unit) => ({ ...unit, checked: true, pts: n / 25 })));
}

/** The stream never ends. With `withhold`, a picture's last unit is only on offer until the next picture is sent. */
async function inLockstep(pictures, withhold = false) {
  const frames = [];
  let wake, held;
  async function* send() {
    for (const [n, picture] of pictures.entries()) {
      while (n >= FRAMES_TO_START && frames.length < n) await new Promise((resolve) => (wake = resolve));
      const batch = [...(held ? [held] : []), ...picture];
      held = withhold ? batch.pop() : undefined;
      yield batch;
    }
    await new Promise(() => undefined);
  }
  for await (const frame of decode(send(), { conceal: paintLost, unfinished: () => held })) {
    if (frames.push(own(frame)) === pictures.length) break;
    wake?.();
  }
  return frames;
}

/** Lets the decoder run dry before each unit, with all but its last `short` bytes on offer. */
async function slowly(units, short = 0) {
  const frames = [];
  let held;
  async function* send() {
    for (const unit of units) {
      held = { ...unit, data: unit.data.subarray(0, unit.data.length - short) };
      await setTimeout(3);
      held = undefined;
      yield [unit];
    }
  }
  for await (const frame of decode(send(), { conceal: paintLost, unfinished: () => held })) frames.push(own(frame));
  return frames;
}

describe.skipIf(!hasFfmpeg()).concurrent('live video', () => {
  test.each([
    ['one CABAC slice', 'bframes=0:keyint=6'],
    ['CAVLC slices', 'bframes=0:cabac=0:slices=3'],
    ['MBAFF, and room for reordering that it does not use', 'bframes=2:b-bias=-100:tff=1:keyint=6'],
  ])('with %s comes out as soon as each picture is whole', async (_, parameters) => {
    const units = unitsOf(encode(parameters, { frames: 14 }));
    const expected = await decodeAll(units);
    expect(typesOf(expected)).not.toContain('B');
    for (const withhold of [false, true])
      expect(md5Of(await inLockstep(picturesOf(units), withhold))).toBe(md5Of(expected));
  });

  test.each([0, 1, 2, 9])('with B pictures is not harmed by units on offer that lack %i bytes', async (short) => {
    const units = unitsOf(encode('bframes=3:b-adapt=0:slices=2:keyint=9'));
    expect(md5Of(await slowly(units, short))).toBe(md5Of(await decodeAll(units)));
  });

  test('takes a repeated slice for no new picture, and keeps the loss that came with it', async () => {
    const pictures = picturesOf(unitsOf(encode('bframes=0', { frames: 32 })));
    // frame_num has four bits, so only the clock and the reported loss show these 16.
    pictures.splice(12, 16, [{ ...pictures[11][0], packetsLost: 16 }]);
    expect(typesOf(await slowly(pictures.flat()))).toBe(`I${'P'.repeat(11)}${'_'.repeat(16)}PPPP`);
  });

  test('shows a first picture that nothing follows', async () => {
    expect(await inLockstep(picturesOf(read('sample.264')).slice(0, 1))).toHaveLength(1);
  });

  test('keeps both views of a stereo stream together', async () => {
    const units = read('stereo.264').slice(0, 200);
    const [live, whole] = [await slowly(units), await decodeAll(units)];
    expect([0, 1].map((view) => md5Of(live, view))).toEqual([0, 1].map((view) => md5Of(whole, view)));
  });
});
