import { describe, expect, test } from 'vitest';
import { capture, captureOn, packetsOf, red, rtp, rtpdump, rtx, sdpOf } from './rtp-builder.js';
import { PPS, SPS, be16, be32, bytes, hex, inChunks, join, noisySlice, pictures, read } from './support.js';

const sent = pictures();
const packets = packetsOf(sent);
const sequenceOf = (packet) => (packet[2] << 8) | packet[3];
const renumbered = (all) => all.map((packet, n) => join(packet.subarray(0, 2), be16(100 + n), packet.subarray(4)));

async function expectWhole(file, options = {}, expected = sent) {
  const result = await read(file, options);
  expect(result.data).toEqual(expected.map(hex));
  expect(result.units.filter((unit) => unit.truncated || unit.packetsLost || unit.discontinuity)).toEqual([]);
  expect(result.packets.lost).toBe(0);
  return result;
}

/** The packets at `lost` come three places later, as retransmissions. */
const withResent = (all, lost: number[], fields = {}) => [
  ...all.flatMap((packet, n) => [
    ...(lost.includes(n) ? [] : [packet]),
    ...(lost.includes(n - 3) ? [rtx(all[n - 3], n, fields)] : []),
  ]),
  ...lost.filter((n) => n + 3 >= all.length).map((n) => rtx(all[n], n + 3, fields)),
];

describe('RED', () => {
  // As the first byte of RED, these pass for a slice, an SEI, an SPS, a STAP-A and an FU-A.
  test.each([96, 97, 102, 103, 120, 124, 127])('is found around payload type %i', async (type) => {
    const { streams, notices } = await expectWhole(capture(packetsOf(sent, { type }).map((packet) => red(packet))));
    expect([streams, notices]).toMatchObject([[{ payloadType: type, codec: 'H.264' }], []]);
  });

  test.each(['', 'a=rtpmap:116 red/90000\r\n'])('takes parameter sets from an SDP with %j', async (more) => {
    await expectWhole(capture(packets.slice(2).map((packet) => red(packet))), { sdp: sdpOf([SPS, PPS], more) });
  });

  test.each([true, false])('may be turned on or off', async (on) => {
    const file = capture(packets.map((packet, n) => (n > 20 === on ? red(packet) : packet)));
    expect((await expectWhole(file)).notices).toEqual([]);
  });

  test.each([[[1]], [[3]], [[2, 1]]])('fills gaps with copies from %j packets back', async (distances) => {
    const copies = (n) => distances.filter((back) => back <= n).map((back) => packets[n - back]);
    const all = packets.map((packet, n) => red(packet, copies(n)));
    const { packets: counts } = await expectWhole(capture(all.filter((_, n) => ![9, 14, 30].includes(n))));
    expect(counts.recovered).toBe(3);
  });

  test('around another codec is refused by that name', async () => {
    const sdp = 'm=video 9 RTP/AVP 96\na=rtpmap:96 VP8/90000\na=rtpmap:116 red/90000\n';
    await expect(read(capture(packets.map((packet) => red(packet))), { sdp })).rejects.toThrow(/VP8/);
  });
});

describe('retransmissions', () => {
  const lost = [0, 3, 4, 5, 16, 17, packets.length - 1];
  const sdp = sdpOf([], 'a=rtpmap:97 rtx/90000\r\na=fmtp:97 apt=96\r\na=ssrc-group:FID 4660 2457\r\n');

  test.each([
    ['without an SDP', withResent(packets, lost), {}],
    ['with an SDP', withResent(packets, lost), { sdp }],
    ['with --ssrc', withResent(packets, lost), { ssrc: 0x1234 }],
    [
      'of RED',
      withResent(
        packets.map((packet) => red(packet)),
        lost,
      ),
      {},
    ],
  ])('undo every loss, %s', async (_, all, options) => {
    const { packets: counts, streams, notices } = await expectWhole(capture(all), options);
    expect([counts.recovered, counts.reordered, notices]).toEqual([lost.length, 0, []]);
    expect(streams.map(({ codec }) => codec).sort()).toEqual(['H.264', 'retransmissions']);
  });

  test('may have a session of their own', async () => {
    await expectWhole(
      captureOn(withResent(packets, lost, { ssrc: 0x1234 }).map((p) => [p, p[1] === 97 ? 5006 : 5004])),
    );
  });

  test('whose numbers pass for unit headers are no second video', async () => {
    const all = packetsOf(sent, {}, 0x4100);
    const { notices } = await expectWhole(capture([...all, ...all.slice(-12).map((packet, n) => rtx(packet, n))]));
    expect(notices).toEqual([]);
  });

  test('of another stream are left to it', async () => {
    const other = packetsOf(sent, { ssrc: 5 }, 30_000);
    const all = packets.flatMap((packet, n) => [...(n === 9 ? [] : [packet]), other[n], rtx(other[n], n)]);
    expect((await read(capture(all), { ssrc: 0x1234 })).packets).toEqual({
      received: packets.length - 1,
      lost: 1,
      duplicated: 0,
      reordered: 0,
    });
  });
});

test('padding does no harm, whatever its source, type and time', async () => {
  const padding = (n, fields) => join(rtp(n, n % 2 ? 0 : 3e9, new Uint8Array(223), fields).with(0, 0xa0), [224]);
  const own = renumbered(packets.flatMap((packet, n) => [padding(n, { type: n % 3 ? 96 : 97 }), packet]));
  const all = own.flatMap((packet, n) => [padding(n, { ssrc: 0x999, type: 97 }), padding(n, { ssrc: 0 }), packet]);
  expect((await expectWhole(capture(all))).notices).toEqual([]);
});

describe('error correction is named, and is no loss', () => {
  const parity = noisySlice(0x41, 40, 1);
  const ulpfec = (base) => join([0, 96], be16(base), be32(0), be16(40), be16(40), [0xc0, 0], parity);
  const inSequence = renumbered(
    packets.flatMap((packet, n) => (n % 5 ? [packet] : [packet, rtp(0, 5000, ulpfec(100 + n), { type: 117 })])),
  );
  const beside = (make) => packets.flatMap((packet, n) => [packet, make(n, sequenceOf(packet))]);
  const apart = { ssrc: 8, type: 118 };
  const start = new Uint8Array(8);

  test.each([
    ['ULPFEC', 'in the same sequence', inSequence],
    ['ULPFEC', 'in RED', inSequence.map((packet) => red(packet))],
    ['ULPFEC', 'in a stream of its own', beside((n, base) => rtp(n, 0, ulpfec(base), apart))],
    [
      'FlexFEC',
      'of browsers',
      beside((n, base) => rtp(n, 0, join(start, [1, 0, 0, 0], be32(0x1234), be16(base), parity), apart)),
    ],
    [
      'FlexFEC',
      'of RFC 8627',
      beside((n, base) => rtp(n, 0, join(be32(0x1234), start, be16(base), parity), apart).with(0, 0x81)),
    ],
  ])('%s %s', async (scheme, _, all) => {
    const { notices } = await expectWhole(capture(all));
    expect(notices).toEqual([`the stream has error-correction packets (${scheme}), which are not used`]);
  });
});

describe('an rtpdump file', () => {
  const rtcp = bytes('80c8 0006 00001234 00000000 00000000 00000000 00000000 00000000');

  test('is read with its RTCP and retransmissions', async () => {
    const file = rtpdump([rtcp, ...withResent(packets, [7]), rtcp]);
    expect(await expectWhole(inChunks(file, 70))).toMatchObject({ container: 'rtpdump', notices: [] });
  });

  test('that is cut off gives what it holds', async () => {
    expect((await read(rtpdump(packets).slice(0, -20))).units.at(-1).truncated).toBe(true);
    await expect(read(rtpdump([]).slice(0, 30))).rejects.toThrow(/header is incomplete/);
  });

  test('of headers alone says so', async () => {
    const records = packets.map((packet) => join(be16(20), be16(packet.length), be32(0), packet.subarray(0, 12)));
    await expect(read(join(rtpdump([]), ...records))).rejects.toThrow(/only the headers/);
  });
});
