// Error correction is not applied. It is only recognised, so that the user can be told and it is not taken for video.
import { uint16, uint32 } from '../bytes.js';
import { RTP_HEADER_BYTES, sequenceStep, type RtpPacket } from './packet.js';

/** The first packet that one protects is no further than this from the latest of its stream. */
const MAX_REACH = 256;
const ULPFEC_HEADER_BYTES = 10;
const LONG_MASK = 0x40;

/** The scheme by which `packet`, out of `datagram`, protects the stream whose latest packet is `last`, if it does. */
export function correctionScheme(packet: RtpPacket, datagram: Uint8Array, last: RtpPacket): string | undefined {
  const { payload } = packet;
  const isNear = (at: number): boolean =>
    payload.length > at + 2 && Math.abs(sequenceStep(last, { ...last, sequence: uint16(payload, at) })) <= MAX_REACH;
  // RFC 8627, section 4.2.2, names the stream as a contributing source; the draft that browsers follow, in the payload.
  const contributes = (datagram[0] & 0x0f) > 0 && uint32(datagram, RTP_HEADER_BYTES) === last.ssrc;
  if (contributes ? isNear(8) : uint32(payload, 12) === last.ssrc && isNear(16)) return 'FlexFEC';
  // RFC 5109, sections 7.3 and 7.4.
  const length = ULPFEC_HEADER_BYTES + (payload[0] & LONG_MASK ? 8 : 4) + uint16(payload, ULPFEC_HEADER_BYTES);
  return payload[0] < 0x80 && length === payload.length && isNear(2) ? 'ULPFEC' : undefined;
}
