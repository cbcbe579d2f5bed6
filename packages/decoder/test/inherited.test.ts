// What the decoder offers for the repair of damage that has spread.
import fs from 'node:fs';
import { clonePlane, motionAt } from '@framemend/bitstream-model';
import { expect, test } from 'vitest';
import { testData } from '../../../tools/testing/environment.js';
import { decode } from '../src/index.js';
import { startThread } from '../src/node.js';
import { decodeAll, isSlice, md5Of, paintLost, streamOf, unitsOf } from './decoding.js';

// Four pictures of 32 by 18 macroblocks with a slice per row. The second lacks rows 6 to 9.
const sample = unitsOf(fs.readFileSync(testData('sample.264')));
const rows = sample.filter(isSlice);
const units = sample.slice(0, sample.indexOf(rows[4 * 18])).filter((unit) => !rows.slice(24, 28).includes(unit));

test("a strategy's expected error reaches the blocks that are predicted from its holes, and no others", async () => {
  const conceal = (scene) => {
    paintLost(scene);
    scene.picture.macroblocks.expectedError.fill(0).fill(400, 12 * 64, 20 * 64);
  };
  const { macroblocks } = (await decodeAll(units, { conceal, withMacroblocks: true }))[2].views[0].pictures[0];
  let checked = 0;
  macroblocks.expectedError.forEach((error, block) => {
    const [x, y] = [8 * (block % 64), 8 * Math.floor(block / 64)];
    const motion = motionAt(macroblocks, x, y);
    if (!motion) return;
    const top = y + motion.y / 4;
    const inHole = macroblocks.targets[motion.reference].time === 2 ? Math.min(top + 8, 160) - Math.max(top, 96) : 0;
    // Less than a sample's overlap with a macroblock does not count as damage.
    if (inHole > 0 && inHole < 1) return;
    expect(error).toBeCloseTo((400 * Math.max(inHole, 0)) / 8, 1);
    checked += inHole > 0;
  });
  expect(checked).toBeGreaterThan(300);
});

test.each([undefined, startThread])(
  'a picture that only inherits damage can be changed before the next is decoded: %#',
  async (startThread) => {
    const brighten = (scene) => {
      const lost = paintLost(scene);
      if (lost.length === 0) scene.picture.planes[0].data.fill(200, 120 * 512, 136 * 512);
      return lost.length;
    };
    const [plain, changed] = await Promise.all(
      [false, true].map((repairsInherited) => decodeAll(units, { conceal: brighten, repairsInherited, startThread })),
    );
    const repairs = (frames) => frames.map(({ views }) => views[0].pictures[0].repair);
    expect(repairs(plain)).toEqual([undefined, 128, undefined, undefined]);
    expect(repairs(changed)).toEqual([undefined, 128, 0, 0]);

    let calls = 0;
    const once = await decodeAll(units, {
      conceal: (scene) => calls++ < 2 && brighten(scene),
      repairsInherited: true,
      startThread,
    });
    expect(md5Of(once.slice(2, 3))).toBe(md5Of(changed.slice(2, 3)));
    expect(md5Of(once.slice(3))).not.toBe(md5Of(plain.slice(3)));
  },
);

test.each(['high.264', 'stereo.264'])('a frame of %s can still be kept once the next is out', async (name) => {
  let before;
  for await (const { views } of decode(streamOf(unitsOf(fs.readFileSync(testData(name)))), {
    conceal: paintLost,
    lookahead: 4,
    startThread,
  })) {
    const kept = before?.view.keep((bytes) => new Uint8Array(bytes), false);
    expect(kept && Buffer.compare(clonePlane(kept.planes[0]).data, before.luma.data)).toBe(before && 0);
    before = { view: views.at(-1), luma: clonePlane(views.at(-1).planes[0]) };
  }
  expect.assertions(24);
});
