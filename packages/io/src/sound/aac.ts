// The headers of AAC (ISO/IEC 14496-3, 1.6.2.1 and 1.A.2).
import { uint16 } from '../bytes.js';
import { Bits } from './bits.js';

export const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const ObjectType = { lowComplexity: 2, lowDelay: 23, escape: 31, enhancedLowDelay: 39 } as const;
const STATED_RATE = 15;
export const AAC_FRAME_SAMPLES = 1024;
const ADTS_HEADER_BYTES = 7;
const CRC_BYTES = 2;

/** The seconds that a frame lasts, by an AudioSpecificConfig. */
export function frameDuration(config: Uint8Array): number | undefined {
  const bits = new Bits(config);
  let type = bits.read(5);
  if (type === ObjectType.escape) type = 32 + bits.read(6);
  const index = bits.read(4);
  const rate = index === STATED_RATE ? bits.read(24) : AAC_RATES[index];
  const isShort = type === ObjectType.lowDelay || type === ObjectType.enhancedLowDelay;
  return type > 0 && rate > 0 ? AAC_FRAME_SAMPLES / (isShort ? 2 : 1) / rate : undefined;
}

/** The AudioSpecificConfig of the usual profile, for a camera that states none. */
export function plainConfig(rate: number, channels: number): Uint8Array {
  const config = (ObjectType.lowComplexity << 11) | ((AAC_RATES.indexOf(rate) & 15) << 7) | ((channels & 15) << 3);
  return Uint8Array.of(config >> 8, config);
}

/** The ADTS header at the start of `bytes`, if there is one. `length` includes it. */
export function adtsHeader(bytes: Uint8Array): { headerBytes: number; length: number; duration: number } | undefined {
  if (bytes.length < ADTS_HEADER_BYTES || (uint16(bytes, 0) & 0xfff6) !== 0xfff0) return undefined;
  const [rate, length] = [AAC_RATES[(bytes[2] >> 2) & 15], new Bits(bytes, 30).read(13)];
  if (!rate || length <= ADTS_HEADER_BYTES) return undefined;
  const headerBytes = ADTS_HEADER_BYTES + (bytes[1] & 1 ? 0 : CRC_BYTES);
  return { headerBytes, length, duration: (AAC_FRAME_SAMPLES * (1 + (bytes[6] & 3))) / rate };
}
