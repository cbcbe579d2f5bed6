import { uint16 } from '../bytes.js';
import type { TsPacket } from './packet.js';

/** The header of a PES packet (H.222.0, 2.4.3.6). */
export interface PesHeader {
  /** In bytes. */
  readonly length: number;
  /** How many bytes follow the header, if it says. */
  readonly payloadLength: number | undefined;
  /** In 90 kHz ticks. */
  readonly pts: number | undefined;
  readonly dts: number | undefined;
}

const FIXED_BYTES = 9;
const TIMESTAMP_BYTES = 5;

function timestamp(bytes: Uint8Array, at: number): number {
  return ((bytes[at] >> 1) & 7) * 2 ** 30 + (uint16(bytes, at + 1) >> 1) * 2 ** 15 + (uint16(bytes, at + 3) >> 1);
}

/** Whether a PES packet begins here, with the stream_id of video (table 2-22). */
export function startsVideo({ unitStart, payload }: TsPacket): boolean {
  if (!unitStart || !payload) return false;
  return uint16(payload, 0) === 0 && payload[2] === 1 && (payload[3] & 0xf0) === 0xe0;
}

/** `short` asks for more bytes. */
export function parsePesHeader(bytes: Uint8Array): PesHeader | 'short' | 'invalid' {
  if (bytes.length < FIXED_BYTES) return 'short';
  if (uint16(bytes, 0) !== 0 || bytes[2] !== 1 || (bytes[6] & 0xc0) !== 0x80) return 'invalid';
  const length = FIXED_BYTES + bytes[8];
  if (bytes.length < length) return 'short';
  const declared = uint16(bytes, 4);
  const hasPts = (bytes[7] & 0x80) !== 0 && bytes[8] >= TIMESTAMP_BYTES;
  const hasDts = hasPts && (bytes[7] & 0x40) !== 0 && bytes[8] >= 2 * TIMESTAMP_BYTES;
  const pts = hasPts ? timestamp(bytes, FIXED_BYTES) : undefined;
  return {
    length,
    payloadLength: declared > 0 ? 6 + declared - length : undefined,
    pts,
    dts: hasDts ? timestamp(bytes, FIXED_BYTES + TIMESTAMP_BYTES) : pts,
  };
}
