import { TICKS_PER_SECOND, uint16, uint32 } from '@framemend/io';
import type { Datagram } from '../capture/datagram.js';

export const RTP_VERSION = 2;
export const RTP_HEADER_BYTES = 12;
export const RTP_TIMESTAMP_BITS = 32;

/** An RTP packet (RFC 3550, section 5.1). */
export interface RtpPacket {
  readonly payloadType: number;
  readonly sequence: number;
  readonly timestamp: number;
  readonly ssrc: number;
  readonly payload: Uint8Array;
  /** The capture kept only the payload's start. */
  readonly truncated: boolean;
}

/** On a shared port, RTCP is told from RTP by these values in the payload type's place (RFC 5761, section 4). */
const isRtcp = (payloadType: number): boolean => payloadType >= 64 && payloadType <= 95;

/** Undefined for a datagram of another protocol. */
export function parseRtp({ data, truncated = false }: Datagram): RtpPacket | undefined {
  const payloadType = data[1] & 0x7f;
  if (data.length < RTP_HEADER_BYTES || data[0] >> 6 !== RTP_VERSION || isRtcp(payloadType)) return undefined;
  let start = RTP_HEADER_BYTES + 4 * (data[0] & 0x0f);
  if (data[0] & 0x10) start += 4 + 4 * uint16(data, start + 2);
  const end = data.length - (data[0] & 0x20 && !truncated ? data[data.length - 1] : 0);
  if (start > end) return undefined;
  return {
    payloadType,
    sequence: uint16(data, 2),
    timestamp: uint32(data, 4),
    ssrc: uint32(data, 8),
    payload: data.subarray(start, end),
    truncated,
  };
}

/** How far the sequence number has moved from one packet to another, the short way round. */
export const sequenceStep = (from: RtpPacket, to: RtpPacket): number => ((to.sequence - from.sequence) << 16) >> 16;

/** The same for the timestamp, in seconds. */
export const timeStep = (from: RtpPacket, to: RtpPacket): number =>
  ((to.timestamp - from.timestamp) | 0) / TICKS_PER_SECOND;
