import fs from 'node:fs';
import { decode } from '@framemend/decoder';
import { SLICE_GROUP_MAPS, createEncoder } from '@framemend/encoder';
import { psnr } from '@framemend/metrics';
import { readAnnexB } from '@framemend/transport';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { corpus, hasCorpus } from '../../../tools/testing/environment.js';
import { digest, encodeScene, picture, scenes } from './support.js';

function decodeWhole(stream, options = {}) {
  const conceal = () => expect.unreachable('the decoder found a hole');
  return decode(readAnnexB(stream), { conceal, ...options });
}

async function expectRoundTrip(scene, format, options, pictures) {
  const { stream, digests } = encodeScene(scene, format, options, pictures);
  const decoded = [];
  for await (const { views } of decodeWhole(stream)) decoded.push(views.map(({ planes }) => digest(planes)));
  expect(decoded).toEqual(digests);
}

test.each([undefined, ...SLICE_GROUP_MAPS])('both views decode to the reconstruction, with slice groups: %s', (fmo) =>
  expectRoundTrip(scenes.layers, { width: 112, height: 80, views: 2 }, { fmo, gop: 4, sliceMbs: 9 }, 6),
);

test('frame_num and the order count wrap in a long GOP', () =>
  expectRoundTrip(scenes.noise, { width: 16, height: 16, views: 2 }, { gop: 1000, qp: 40 }, 270));

test('any settings decode to the reconstruction', async () => {
  const between = (min, max) => fc.integer({ min, max });
  const side = between(24, 45).map((half) => 2 * half);
  const groups = fc.oneof(
    fc.constant({}),
    fc.record({ fmo: fc.constantFrom(...SLICE_GROUP_MAPS) }),
    fc.record({
      fmo: fc.constantFrom('interleaved', 'dispersed', 'foreground', 'explicit'),
      sliceGroups: between(3, 8),
    }),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(scenes)),
    fc.record({ width: side, height: side, views: between(1, 2) }),
    fc.record({ qp: between(0, 51), gop: between(1, 5), sliceMbs: between(0, 12) }),
    groups,
    (scene, format, options, fmo) => expectRoundTrip(scenes[scene], format, { ...options, ...fmo }, 4),
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('the right view takes disparity where motion fails, and motion where the views differ', async () => {
  // The upper half is new in every picture but alike in both views; the lower half stands still and differs.
  const scene = (x, y, plane, time, view) =>
    y < 32 ? scenes.noise(x + 8 * view, y, plane, time) : scenes.noise(x, y, plane, view);
  const { stream } = encodeScene(scene, { width: 64, height: 64, views: 2 }, { qp: 24 }, 2);
  let macroblocks;
  for await (const { views } of decodeWhole(stream, { withMacroblocks: true }))
    macroblocks = structuredClone(views[1].pictures[0].macroblocks);
  const predictionAt = (block) => [
    macroblocks.targets[macroblocks.reference[0][block]].view,
    macroblocks.vectors[0][2 * block],
  ];
  expect([predictionAt(4), predictionAt(12 * 16 + 4)]).toEqual([
    [0, 32],
    [1, 0],
  ]);
});

test.each([
  [{ width: 33, height: 32 }, {}, 'even width and height, not 33x32'],
  [{ width: 20_000, height: 20_000 }, {}, 'level 6.2'],
  [{ width: 32, height: 32 }, { qp: 52 }, 'qp must be a whole number from 0 to 51'],
  [{ width: 32, height: 32 }, { sliceGroups: 3 }, 'needs a map'],
  [{ width: 32, height: 32 }, { fmo: 'wipe', sliceGroups: 3 }, 'has two slice groups'],
  [{ width: 16, height: 16 }, { fmo: 'wipe' }, 'too small'],
  [{ width: 48, height: 32 }, {}, 'one view of 48x32'],
])('%o with %o is refused', (format, options, message) => {
  expect(() => createEncoder(format, options).encode([picture(32, 32, scenes.still)])).toThrow(message);
});

test.skipIf(!hasCorpus())("at the reference encoder's PSNR, the stream is no larger than its", async () => {
  const [left, right] = ['left', 'right'].map((view) =>
    decodeWhole(fs.readFileSync(corpus(`sources/room-${view}.264`))),
  );
  const reference = fs.readFileSync(corpus('streams/room-mvc-rows.264'));
  const encoder = createEncoder({ width: 640, height: 480, views: 2 }, { qp: 27 });
  let size = 0;
  let advantage = 0;
  for await (const theirs of decodeWhole(reference)) {
    const views = [(await left.next()).value.views[0].planes, (await right.next()).value.views[0].planes];
    const { bytes, reconstruction } = encoder.encode(views);
    size += bytes.length;
    views.forEach(
      ([luma], view) => (advantage += psnr(luma, reconstruction[view][0]) - psnr(luma, theirs.views[view].planes[0])),
    );
  }
  expect(advantage).toBeGreaterThan(0);
  expect(size).toBeLessThan(reference.length);
});
