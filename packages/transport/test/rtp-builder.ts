import { be16, be32, join, le32 } from './support.js';

export interface RtpFields {
  ssrc?: number;
  type?: number;
  /** Adds a contributing source, a header extension and padding. */
  dressed?: boolean;
}

export function rtp(sequence: number, timestamp: number, payload: ArrayLike<number>, fields: RtpFields = {}) {
  const { ssrc = 0x1234, type = 96, dressed } = fields;
  const header = [dressed ? 0xb1 : 0x80, type, ...be16(sequence), ...be32(timestamp), ...be32(ssrc)];
  return dressed ? join(header, [9, 9, 9, 9, 0xbe, 0xde, 0, 1, 7, 7, 7, 7], payload, [0, 0, 3]) : join(header, payload);
}

export const stapA = (...units: Uint8Array[]) => join([24], ...units.flatMap((data) => [be16(data.length), data]));

/** A unit as one payload, or as FU-A fragments with `size` bytes of it each. */
export function payloadsOf(data: Uint8Array, size: number) {
  if (data.length <= size) return [data];
  return Array.from({ length: Math.ceil((data.length - 1) / size) }, (_, index) => {
    const [start, end] = [1 + index * size, 1 + (index + 1) * size];
    const flags = (index === 0 ? 0x80 : 0) | (end >= data.length ? 0x40 : 0);
    return join([(data[0] & 0xe0) | 28, flags | (data[0] & 31)], data.subarray(start, end));
  });
}

export const udp = (data: Uint8Array, port = 5004, from = 4000) =>
  join(be16(from), be16(port), be16(data.length + 8), [0, 0], data);

export function ipv4(payload: Uint8Array, fragment = 0) {
  return join(
    [0x45, 0],
    be16(payload.length + 20),
    [0, 7],
    be16(fragment),
    [64, 17, 0, 0, 10, 0, 0, 1, 10, 0, 0, 2],
    payload,
  );
}

/** With a header of destination options. */
export function ipv6(payload: Uint8Array) {
  const address = [0x20, 0x01, 0x0d, 0xb8, ...Array(11).fill(0), 1];
  return join(
    [0x60, 0, 0, 0],
    be16(payload.length + 8),
    [60, 64],
    address,
    address,
    [17, 0, 1, 4, 0, 0, 0, 0],
    payload,
  );
}

export const ethernet = (packet: Uint8Array, types = [0x08, 0]) => join(new Uint8Array(12), types, packet);

export function pcap(frames: Uint8Array[], { link = 1, word = le32, snap = 65535 } = {}) {
  const records = frames.flatMap((frame) => [
    [0, 0, Math.min(frame.length, snap), frame.length].flatMap(word),
    frame.subarray(0, snap),
  ]);
  return join([0xa1b2c3d4, 0, 0, 0, snap, link].flatMap(word), ...records);
}

export function pcapng(frames: Uint8Array[], word = le32, between: number[] = []) {
  const block = (type: number, body: Uint8Array) => {
    const padded = join(body, new Uint8Array(-body.length & 3));
    return join(word(type), word(padded.length + 12), padded, word(padded.length + 12));
  };
  const link = (type: number) => block(1, join(word(word === le32 ? type : type << 16), word(0)));
  const packets = frames.flatMap((frame) => [
    ...between.map((type) => block(type, new Uint8Array(8))),
    block(6, join([1, 0, 0, frame.length, frame.length].flatMap(word), frame)),
  ]);
  return join(block(0x0a0d0d0a, join([0x1a2b3c4d, 0, 0, 0].flatMap(word))), link(101), link(1), ...packets);
}

export const frameOf = (datagram: Uint8Array) => ethernet(ipv4(udp(datagram)));

export const capture = (datagrams: Uint8Array[]) => pcap(datagrams.map(frameOf));

/** Datagrams with the ports that they go to and come from. */
export const captureOn = (datagrams: [data: Uint8Array, port?: number, from?: number][]) =>
  pcap(datagrams.map((datagram) => ethernet(ipv4(udp(...datagram)))));

export const jmDump = (packets: Uint8Array[]) =>
  join(...packets.flatMap((data) => [le32(data.length), le32(-1), data]));
