import type { Unit } from './unit.js';

const SYNC_BYTE = 0x47;
const TS_PACKET_BYTES = 188;
/** M2TS puts a 4-byte time before each packet. */
const PACKET_SIZES = [TS_PACKET_BYTES, TS_PACKET_BYTES + 4];
/** As many as fit an Ethernet frame: the usual 1316-byte datagram. */
const PACKETS_PER_DATAGRAM = 7;
const SYNCS_TO_TRUST = 5;

/** Where the first packet's sync byte is, and how far apart they are. */
function findPackets(bytes: Uint8Array): { first: number; size: number } | undefined {
  for (const size of PACKET_SIZES) {
    for (let first = 0; first < size; first++) {
      const syncs = Array.from({ length: SYNCS_TO_TRUST }, (_, packet) => bytes[first + packet * size]);
      if (syncs.every((byte) => byte === SYNC_BYTE)) return { first, size };
    }
  }
  return undefined;
}

/** Whether the packet opens a PES packet of a video stream (ISO/IEC 13818-1, 2.4.3.2 and table 2-22). */
function startsPicture(packet: Uint8Array): boolean {
  const payload = packet[3] & 0x20 ? 5 + packet[4] : 4;
  const [a, b, c, streamId] = packet.subarray(payload);
  return (packet[1] & 0x40) !== 0 && a === 0 && b === 0 && c === 1 && streamId >> 4 === 0xe;
}

/** Whether a datagram is made of transport stream packets. */
export const isTransportPayload = (payload: Uint8Array): boolean =>
  payload[0] === SYNC_BYTE && payload.length % TS_PACKET_BYTES === 0;

/** How many pictures start in packets that are `size` bytes apart. */
export function picturesStartedIn(packets: Uint8Array, size = TS_PACKET_BYTES): number {
  let started = 0;
  for (let at = 0; at < packets.length; at += size)
    started += Number(startsPicture(packets.subarray(at, at + TS_PACKET_BYTES)));
  return started;
}

/** The datagrams that would carry a transport stream over UDP; undefined if `bytes` is no transport stream. */
export function datagramUnits(bytes: Uint8Array): Unit[] | undefined {
  const packets = findPackets(bytes);
  if (!packets) return undefined;
  const { first, size } = packets;
  const timeBytes = size - TS_PACKET_BYTES;
  const units: Unit[] = [];
  const step = PACKETS_PER_DATAGRAM * size;
  let started = 0;
  for (let sync = first; sync < bytes.length; sync += step) {
    const span = { start: Math.max(0, sync - timeBytes), end: Math.min(sync + step - timeBytes, bytes.length) };
    units.push({ spans: [span], picture: Math.max(0, started - 1), view: 0, slice: 0 });
    started += picturesStartedIn(bytes.subarray(sync, sync + step), size);
  }
  return units;
}
