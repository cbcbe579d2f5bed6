import { expect, test } from 'vitest';
import { Id, MatroskaSoundReader } from '../src/index.js';

/** One track of sound, number 1, whose frames have had the byte 9 stripped from their start. */
// prettier-ignore
const TRACKS = Uint8Array.of(
  0xae, 0x97, 0xd7, 0x81, 1, 0x83, 0x81, 2,
  0x6d, 0x80, 0x8e, 0x62, 0x40, 0x8b, 0x50, 0x34, 0x88, 0x42, 0x54, 0x81, 3, 0x42, 0x55, 0x81, 9,
);

// 800 = 3 × 255 + 0x23 and 500 = 255 + 0xf5; in EBML, 800 = 0x320 and -300 = 0x1ed3 - 0x1fff.
test.each([
  ['Xiph', 0x02, [0xff, 0xff, 0xff, 0x23, 0xff, 0xf5], [800, 500, 1000]],
  ['EBML', 0x06, [0x43, 0x20, 0x5e, 0xd3], [800, 500, 1000]],
  ['fixed-size', 0x04, [], [800, 800, 800]],
])('a block with %s lacing gives its frames', (_, flags, lace, sizes) => {
  const packets = [];
  const reader = new MatroskaSoundReader({ packet: (packet) => packets.push(packet) });
  const frames = sizes.map((size, index) => Array(size).fill(index));
  reader.take(Id.tracks, TRACKS, 0);
  reader.take(Id.simpleBlock, Uint8Array.of(0x81, 0, 250, flags, 2, ...lace, ...frames.flat()), 1000);
  expect(packets.map(({ time, data }) => [time, [...data]])).toEqual(frames.map((frame) => [1.25, [9, ...frame]]));
});
