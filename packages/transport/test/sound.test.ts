import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Placement } from '../../output/src/sound/placement.js';
import { demux } from '../src/index.js';
import { depacketiserOf } from '../src/sound/rtp-formats.js';
import { captureOn, rtp, stapA } from './rtp-builder.js';
import { PPS, SPS, be32, bytes, hex, join, unit, unitsOf } from './support.js';

const GENERIC = { name: 'MPEG4-GENERIC', rate: 48_000, parameters: 'SizeLength=13; IndexLength=3; config=1190' };
const LATM = { name: 'MP4A-LATM', rate: 24_000, parameters: 'cpresent=0;config=400026203fc0' };

test.each([
  ['two frames in a packet', GENERIC, { 1: '0020 0010 0008 aabb cc' }, ['aabb', 'cc']],
  ['a frame in two packets', GENERIC, { 1: '0010 0018 aabb', 2: '0010 0018 cc' }, ['aabbcc']],
  ['a frame that lost its middle', GENERIC, { 1: '0010 0018 aabb', 3: '0010 0018 cc' }, []],
  ['a frame with its ADTS header', GENERIC, { 1: '0010 0040 fff14c80011ffc aa' }, ['aa']],
  ['LATM in two packets', LATM, { 1: `ff01 ${'aa'.repeat(200)}`, 2: 'aa'.repeat(56) }, ['aa'.repeat(256)]],
])('AAC is unpacked from %s', (_, encoding, payloads, frames) => {
  const reader = depacketiserOf(encoding);
  const packets = Object.entries(payloads).map(([n, text]) => ({ sequence: +n, timestamp: 0, payload: bytes(text) }));
  const got = packets.flatMap((packet) => reader.frames(packet));
  expect(got.map(({ data, duration }) => [hex(data), duration])).toEqual(frames.map((f) => [f, 1024 / encoding.rate]));
  // The usual profile in stereo, at 48 or 24 kHz.
  expect(hex(reader.track.format.codecPrivate)).toBe(encoding === LATM ? '1310' : '1190');
});

test.each([
  ['uneven stamps are smoothed', [0, 0.12, 0.19, 0.3], [0, 0.1, 0.2, 0.3], false],
  ['a run of wild stamps is dropped', [0, 0.1, 2.2, 2.3, 0.4, 0.5], [0, 0.1, 0.4, 0.5], true],
  ['a wild step back does not begin the next era', [1, 1.1, 0.2, 1.3], [1, 1.1, 1.3], true],
  ['a true step back does, and sound beyond the pictures is cut', [2.9, 3, 0, 0.1], [2.9, 3, 3.1], false],
])('%s', (_, times, placed, hasGaps) => {
  const written = [];
  const eras = [0, 3].map((offset) => ({ start: 0, end: 3, offset }));
  const write = (_, time) => written.push(Number(time.toFixed(3)));
  const placement = new Placement(eras, (time) => time, write);
  for (const time of times) placement.push({ time, duration: 0.1, afterLoss: false });
  placement.end();
  expect([written, placement.hasGaps]).toEqual([placed, hasGaps]);
});

test.each([
  ['hold when the video falls behind in its sender', 0, (time) => time + Math.max(time - 10, 0) / 2],
  ['that are an hour out are not believed', 3600, (time) => time],
])('sender reports %s', async (_, error, sentAt) => {
  const report = (ssrc, clock, timestamp) => join([0x80, 200, 0, 6], ...[ssrc, clock, 0, timestamp, 0, 0].map(be32));
  const packets = Array.from({ length: 750 }, (_, n) => [
    [sentAt(n / 25), rtp(n, 3600 * n, n ? unit(0x41, 20, n) : stapA(SPS, PPS), { ssrc: 1 }), 5004],
    [n / 25, rtp(n, 777_000 + 320 * n, new Uint8Array(320), { ssrc: 2, type: 8 }), 5006],
  ]).flat();
  packets.push([-1, report(1, 9, 0), 5005], [-1, report(2, 9 + error, 777_000), 5007]);
  const input = demux(captureOn(packets.sort((a, b) => a[0] - b[0]).map(([, ...datagram]) => datagram)));
  const errors = [];
  input.listenToSound({ packet: ({ time }) => errors.push(Math.abs(time - errors.length / 25)) });
  await unitsOf(input.units);
  expect(errors).toHaveLength(750);
  expect(Math.max(...errors)).toBeLessThan(0.001);
});

test('any packets beside the video leave it as it is, and give only sound with a time', async () => {
  const sdp = [GENERIC, LATM, { name: 'opus', rate: 48_000, parameters: '' }]
    .flatMap(({ name, rate, parameters }, n) => [
      `a=rtpmap:${97 + n} ${name}/${rate}`,
      `a=fmtp:${97 + n} ${parameters}`,
    ])
    .join('\n');
  const type = fc.constantFrom(0, 9, 14, 97, 98, 99, 100);
  const sound = fc.tuple(fc.nat(20), fc.oneof(fc.nat(9000), fc.nat()), fc.uint8Array({ maxLength: 30 }), type);
  let heard = 0;
  const holds = async (packets) => {
    const datagrams = packets.flatMap(([sequence, timestamp, payload, type], n) => [
      [rtp(n, 3600 * n, n ? unit(0x41, 20, n) : stapA(SPS, PPS))],
      [rtp(sequence, timestamp, payload, { type, ssrc: 5 }), 5006],
    ]);
    const input = demux(captureOn(datagrams), { sdp: `m=audio 5006 RTP/AVP 97\n${sdp}` });
    input.listenToSound({ packet: ({ time }) => (heard++, expect(Number.isFinite(time)).toBe(true)) });
    expect(await unitsOf(input.units)).toHaveLength(packets.length + 1);
  };
  await fc.assert(fc.asyncProperty(fc.array(sound, { minLength: 30, maxLength: 60 }), holds), { seed: 1, numRuns: 40 });
  expect(heard).toBeGreaterThan(0);
});
