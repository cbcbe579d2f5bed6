import { describe, expect, test } from 'vitest';
import { createContext } from '../src/input.js';
import { readDatagrams } from '../src/rtp/datagram-demuxer.js';
import { capture, captureOn, rtp, stapA } from './rtp-builder.js';
import { PPS, SPS, hex, read, unit, unitsOf } from './support.js';

/** Parameter sets and `count` pictures of a packet each, 25 a second. `seed` makes their contents differ. */
function run({ count = 40, sequence = 100, ticks = 1000, ssrc = 0x1234, seed = 0, sets = true, step = 3600 } = {}) {
  const slices = Array.from({ length: count }, (_, n) => unit(n ? 0x41 : 0x65, 20 + seed + (n % 50), seed + n));
  const payloads = sets ? [stapA(SPS, PPS), ...slices] : slices;
  return {
    packets: payloads.map((payload, n) => rtp(sequence + n, ticks + step * Math.max(n - 1, 0), payload, { ssrc })),
    data: (sets ? [SPS, PPS, ...slices] : slices).map(hex),
  };
}

const on = (port, { packets }, from?) => packets.map((packet) => [packet, port, from]);
const interleaved = (a, b) => a.flatMap((datagram, n) => (b[n] ? [datagram, b[n]] : [datagram]));
const restarts = (units) => [...units.keys()].filter((n) => units[n].discontinuity);

/** As from a socket, a datagram every 40 ms. */
async function live(packets) {
  const context = createContext({}, true);
  async function* batches() {
    for (const [n, data] of packets.entries()) yield { datagrams: [{ data }], time: n / 25 };
  }
  const units = await unitsOf(readDatagrams(batches(), context, 0.1));
  return { units, data: units.map(({ data }) => hex(data)), packets: context.packets };
}

describe.each([
  ['in a capture', (packets) => read(capture(packets))],
  ['live', live],
])('%s', (_, receive) => {
  test.each([
    ['the same numbers and times', {}],
    ['lower numbers and the same times', { sequence: 0 }],
    ['numbers just before its old ones', { sequence: 90 }],
    ['numbers among its old ones', { sequence: 130, ticks: 9e8 }],
    ['numbers a little ahead', { sequence: 700, ticks: 9e8 }],
    ['numbers far ahead, and time running on', { sequence: 30_000, ticks: 200_000 }],
    ['a new SSRC', { ssrc: 7 }],
    ['the very same packets', { seed: 0 }],
  ])('a sender that restarts with %s loses nothing', async (_, changes) => {
    const [first, second] = [run(), run({ seed: 1, ...changes })];
    const { data, units, packets } = await receive([...first.packets, ...second.packets]);
    expect(data).toEqual([...first.data, ...second.data]);
    expect([restarts(units), packets.lost]).toEqual([[first.data.length], 0]);
  });

  test('a sender is followed through several restarts', async () => {
    const runs = [1, 2, 2, 3].map((ssrc, seed) => run({ ssrc, seed }));
    expect((await receive(runs.flatMap(({ packets }) => packets))).data).toEqual(runs.flatMap(({ data }) => data));
  });

  test.each([16, 99, 300])('%i late packets are no restart', async (late) => {
    const { packets, data: sent } = run({ count: 400 });
    const moved = packets.toSpliced(20, late).toSpliced(25, 0, ...packets.slice(20, 20 + late));
    const { data, units } = await receive(moved);
    expect(restarts(units)).toEqual([]);
    expect(data).toEqual(receive === live ? sent.toSpliced(21, late) : sent);
  });

  test('200 repeated packets are no restart', async () => {
    const { packets, data: sent } = run({ count: 300 });
    const { data, packets: counts } = await receive(packets.toSpliced(250, 0, ...packets.slice(50, 250)));
    expect([data, counts.duplicated]).toEqual([sent, 200]);
  });

  test.each([500, 5000, 40_000])('an outage of %i packets is a loss on the same clock', async (lost) => {
    const [before, after] = [
      run({ step: 90 }),
      run({ sequence: 141 + lost, ticks: 1000 + 90 * (40 + lost), sets: false }),
    ];
    const { units } = await receive([...before.packets, ...after.packets]);
    expect([restarts(units), units[before.data.length].packetsLost]).toEqual([[], lost]);
  });
});

describe('an SSRC counts only within its session', () => {
  const [camera, other] = [run(), run({ seed: 1, sequence: 90 })];

  test('beside sound on another port', async () => {
    const sound = camera.packets.map((_, n) => [rtp(110 + n, 160 * n, unit(0xd5, 160), { type: 8 }), 5006]);
    expect((await read(captureOn(interleaved(on(5004, camera), sound)))).data).toEqual(camera.data);
  });

  test.each([
    ['to another port', on(5006, other)],
    ['numbers just ahead of its own', on(5006, run({ seed: 1, sequence: 105 }))],
    ['from another port', on(5004, other, 4002)],
  ])('beside a camera that sends %s', async (_, second) => {
    const { data, notices } = await read(captureOn(interleaved(on(5004, camera), second)));
    expect([data, notices]).toEqual([camera.data, [expect.stringContaining('there is also')]]);
  });

  test('a camera that begins on another port as the first ends is not joined to it', async () => {
    const { data, notices } = await read(captureOn([...on(5004, camera), ...on(5006, other)]));
    expect([data, notices]).toEqual([camera.data, [expect.stringContaining(':5006')]]);
  });

  test.each([0, 25])('a stream that moves to other ports, losing %i packets, is followed', async (lost) => {
    const moved = [...on(5004, camera).slice(0, 8), ...on(6000, camera, 6002).slice(8 + lost)];
    const { data, units, packets } = await read(captureOn(moved));
    expect([data, restarts(units), packets.lost]).toEqual([camera.data.toSpliced(9, lost), [], lost]);
  });
});

describe('a payload type counts only within its section of an SDP', () => {
  const otherSps = SPS.with(3, 30);
  const section = (port, sps, more = '') =>
    `m=video ${port} RTP/AVP 96\n${more}a=rtpmap:96 H264/90000\n` +
    `a=fmtp:96 sprop-parameter-sets=${[sps, PPS].map((set) => Buffer.from(set).toString('base64'))}\n`;
  const bare = run({ sets: false });

  test.each([
    ['port', section(5006, otherSps) + section(5004, SPS)],
    ['SSRC', section(9, otherSps, 'a=ssrc:1 cname:a\n') + section(9, SPS, 'a=ssrc:4660 cname:b\n')],
    ['address', section(5004, otherSps, 'c=IN IP4 10.0.0.9\n') + section(5004, SPS, 'c=IN IP4 10.0.0.2\n')],
    ['order, where no port is given', section(0, SPS) + section(0, otherSps)],
    ['medium', `m=audio 0 RTP/AVP 96\na=rtpmap:96 opus/48000\n${section(0, SPS)}`],
  ])('found by %s', async (_, sdp) => {
    expect((await read(captureOn(on(5004, bare)), { sdp })).data).toEqual([hex(SPS), hex(PPS), ...bare.data]);
  });

  test('the stream that it names is read, though another comes first', async () => {
    const file = captureOn(interleaved(on(5004, run({ seed: 1, sequence: 9000 })), on(5006, bare)));
    expect((await read(file, { sdp: section(5006, SPS) })).data.slice(2)).toEqual(bare.data);
  });
});
