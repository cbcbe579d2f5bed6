import fs from 'node:fs';
import { expect, test } from 'vitest';
import { testData } from '../../../tools/testing/environment.js';
import { annexB, collect, join, read } from '../../transport/test/support.js';
import { TsBuilder } from '../../transport/test/ts-builder.js';
import { conceal } from '../src/index.js';
import { md5 } from './support.js';

const bare = fs.readFileSync(testData('stereo.264'));

/** Each view on a PID of its own, and the subset SPS with the second, as on Blu-ray. */
async function multiplex() {
  const instants = [[[], []]];
  for (const { data } of (await read(bare)).units) {
    const view = [15, 20].includes(data[0] & 31) ? 1 : 0;
    const afterSecond = instants.at(-1)[1].some((unit) => (unit[0] & 31) === 20);
    if (afterSecond && (data[0] & 31) !== 20) instants.push([[], []]);
    instants.at(-1)[view].push(data);
  }
  const builder = new TsBuilder().tables({
    1: [
      [0x1b, 0x1011],
      [0x20, 0x1012],
    ],
  });
  const starts = instants.map((views, n) =>
    views.map((units, view) => builder.pes(0x1011 + view, annexB(...units), 3750 * n)),
  );
  return { packets: builder.packets, starts };
}

const { packets, starts } = await multiplex();
const framesOf = (bytes: Uint8Array) => collect(conceal(bytes, { view: 'sbs', strategy: 'copy' }));
const hashes = async (bytes: Uint8Array) => (await framesOf(bytes)).map(({ planes }) => md5(planes[0].data));

test('MVC on two PIDs gives the pictures of the bare stream', async () => {
  expect(await hashes(join(...packets))).toEqual(await hashes(bare));
});

test('the views do not slip when PES headers are lost', async () => {
  const lost = [
    starts[3][0],
    starts[7][1],
    starts[15][0] - 1,
    starts[15][1] - 1,
    starts[15][1],
    starts[20][0],
    starts[20][1],
  ];
  const frames = await framesOf(join(...packets.filter((_, index) => !lost.includes(index))));
  const damaged = frames.filter(({ damage }) => damage.lostMacroblocks > 0);
  expect(frames).toHaveLength(starts.length);
  expect(damaged.map(({ index }) => index)).toEqual([3, 7, 14, 15, 20]);
  expect(damaged.flatMap(({ damage }) => damage.pictures).filter(({ type }) => type === 'lost')).toEqual([]);
});
