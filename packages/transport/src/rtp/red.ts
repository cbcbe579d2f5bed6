import { uint16 } from '../bytes.js';
import type { RtpPacket } from './packet.js';
import type { ReorderBuffer } from './reorder-buffer.js';

const FOLLOWED = 0x80;
const BLOCK_HEADER_BYTES = 4;
/** A sender repeats no more packets than this in one, and none from further back. */
const MAX_BLOCKS = 16;
const MAX_DISTANCE = 32;

/** What a RED packet holds (RFC 2198, section 3). */
export interface RedBlocks {
  readonly primary: RtpPacket;
  /** Copies of earlier packets, the latest first. RED does not say what their sequence numbers were. */
  readonly copies: readonly RtpPacket[];
}

/** Undefined if the payload cannot be RED. */
export function parseRed(packet: RtpPacket): RedBlocks | undefined {
  const { payload } = packet;
  let blocks = 0;
  while (payload[blocks * BLOCK_HEADER_BYTES] & FOLLOWED) if (++blocks > MAX_BLOCKS) return undefined;
  const copies: RtpPacket[] = [];
  let at = blocks * BLOCK_HEADER_BYTES + 1;
  for (let header = 0; copies.length < blocks; header += BLOCK_HEADER_BYTES) {
    const timestamp = (packet.timestamp - (uint16(payload, header + 1) >> 2)) >>> 0;
    const block = payload.subarray(at, (at += uint16(payload, header + 2) & 0x3ff));
    copies.unshift({ ...packet, payloadType: payload[header] & 0x7f, timestamp, payload: block, truncated: false });
  }
  if (at > payload.length) return undefined;
  const payloadType = payload[blocks * BLOCK_HEADER_BYTES];
  return { primary: { ...packet, payloadType, payload: payload.subarray(at) }, copies };
}

/** Fills gaps with the copies in RED packets. How far back they reach is learnt from copies of packets that did come. */
export class Redundancy {
  /** By the place of a copy in its packet. */
  private readonly distances: (number | undefined)[] = [];

  constructor(private readonly buffer: ReorderBuffer) {}

  use(copies: RedBlocks['copies']): void {
    const { buffer, distances } = this;
    for (const [place, copy] of copies.entries()) {
      const from = (distance: number): RtpPacket => ({ ...copy, sequence: (copy.sequence - distance) & 0xffff });
      const usual = distances[place];
      if (copy.payload.length === 0 || (usual && buffer.has(from(usual)))) continue;
      let distance = 1;
      while (distance <= MAX_DISTANCE && !buffer.has(from(distance))) distance++;
      if (distance <= MAX_DISTANCE) distances[place] = distance;
      else if (usual) buffer.recover(from(usual));
    }
  }
}
