import { PACKET_BYTES, uint16 } from '@framemend/io';

/** A transport stream packet (H.222.0, 2.4.3.2). */
export interface TsPacket {
  readonly pid: number;
  /** The receiver could not correct it, or its header is impossible. Nothing else in it can be trusted. */
  readonly broken: boolean;
  /** The next packet was not where it should be, so the end of this one may belong to another. */
  readonly suspect: boolean;
  readonly scrambled: boolean;
  /** A PES packet or a section begins here. */
  readonly unitStart: boolean;
  /** The continuity counter, of four bits. */
  readonly counter: number;
  /** The counter may jump here without loss. */
  readonly discontinuity: boolean;
  /** It was filled up with stuffing, which most multiplexers do only where a PES packet ends. */
  readonly padded: boolean;
  readonly payload: Uint8Array | undefined;
}

const HEADER_BYTES = 4;

/** Whether the adaptation field is longer than what it announces (2.4.3.4). */
function hasStuffing(bytes: Uint8Array): boolean {
  const [length, flags] = [bytes[4], bytes[5]];
  if (length === 0 || flags === 0) return true;
  let used = 1 + (flags & 0x10 ? 6 : 0) + (flags & 0x08 ? 6 : 0) + (flags & 0x04 ? 1 : 0);
  if (flags & 0x02) used += 1 + bytes[5 + used];
  if (flags & 0x01) used += 1 + bytes[5 + used];
  return length > used;
}

/** `bytes` begins at the sync byte; it is short if the file was cut there. */
export function parsePacket(bytes: Uint8Array, suspect: boolean): TsPacket {
  const adapted = (bytes[3] & 0x20) !== 0;
  const hasPayload = (bytes[3] & 0x10) !== 0;
  const start = adapted ? HEADER_BYTES + 1 + bytes[4] : HEADER_BYTES;
  return {
    pid: uint16(bytes, 1) & 0x1fff,
    broken: (bytes[1] & 0x80) !== 0 || !(adapted || hasPayload) || start > PACKET_BYTES,
    suspect,
    scrambled: (bytes[3] & 0xc0) !== 0,
    unitStart: (bytes[1] & 0x40) !== 0,
    counter: bytes[3] & 0x0f,
    discontinuity: adapted && bytes[4] > 0 && (bytes[5] & 0x80) !== 0,
    padded: adapted && hasStuffing(bytes),
    payload: hasPayload ? bytes.subarray(start) : undefined,
  };
}

/** How many packets are missing between two continuity counters, modulo 16. */
export const counterGap = (before: number, after: number): number => (after - before - 1) & 0x0f;
