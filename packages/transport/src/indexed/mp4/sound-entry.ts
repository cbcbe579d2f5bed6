// The sample entries of sound and subtitles (ISO/IEC 14496-12, 12.2.3; QuickTime's sound description), as Matroska names them.
import {
  NO_BYTES,
  OPUS_RATE,
  TIMED_TEXT,
  concat,
  find,
  plainConfig,
  uint16,
  uint32,
  viewOf,
  type Box,
  type MatroskaSound,
} from '@framemend/io';
import { depacketiserOf } from '../../sound/rtp-formats.js';
import { printable } from '../track.js';
import { VERSION_BYTES } from './boxes.js';

export interface SoundEntry {
  readonly format: MatroskaSound;
  /** For a track that lists every instant as a sample: how many bytes each takes on average. */
  readonly instantBytes?: number;
}

/** Where the boxes of an entry begin, by QuickTime's version of it. */
export const FIELD_BYTES = [28, 44, 64];
const CODEC_IDS: Readonly<Record<string, string>> = {
  '.mp3': 'A_MPEG/L3',
  '.mp2': 'A_MPEG/L2',
  'ac-3': 'A_AC3',
  'ec-3': 'A_EAC3',
  dtsc: 'A_DTS',
  dtsh: 'A_DTS',
  dtsl: 'A_DTS',
  mlpa: 'A_TRUEHD',
};
/** By objectTypeIndication (ISO/IEC 14496-1, table 5; mp4ra.org). */
// prettier-ignore
const OBJECT_TYPES: Readonly<Record<number, string>> = {
  0x40: 'A_AAC', 0x66: 'A_AAC', 0x67: 'A_AAC', 0x68: 'A_AAC', 0x69: 'A_MPEG/L3', 0x6b: 'A_MPEG/L3',
  0xa5: 'A_AC3', 0xa6: 'A_EAC3', 0xa9: 'A_DTS', 0xdd: 'A_VORBIS',
};
const PCM_BITS: Readonly<Record<string, number>> = { in24: 24, in32: 32, fl32: 32, fl64: 64 };
const G711: Readonly<Record<string, string>> = { ulaw: 'PCMU', alaw: 'PCMA' };
export const LpcmFlag = { float: 1, bigEndian: 2 } as const;
const DECODER_CONFIG_BYTES = 13;

const latin = (text: string): Uint8Array => new TextEncoder().encode(text);

/** The content of the descriptor that `bytes` begin with (14496-1, 8.3.3). */
function descriptor(bytes: Uint8Array): Uint8Array {
  let [at, length] = [1, 0];
  do length = 128 * length + (bytes[at] & 0x7f);
  while (bytes[at++] >= 0x80);
  return bytes.subarray(at, at + length);
}

function parseEsds(esds: Uint8Array): { codecId: string | undefined; config: Uint8Array | undefined } {
  const stream = descriptor(esds.subarray(VERSION_BYTES));
  // Past the id, the flags, and the three optional fields that they announce.
  let at = stream[2] & 0x80 ? 5 : 3;
  if (stream[2] & 0x40) at += 1 + stream[at];
  const decoder = descriptor(stream.subarray(stream[2] & 0x20 ? at + 2 : at));
  const specific = decoder[DECODER_CONFIG_BYTES] === 5 ? descriptor(decoder.subarray(DECODER_CONFIG_BYTES)) : undefined;
  return { codecId: OBJECT_TYPES[decoder[0]], config: specific?.slice() };
}

/** `dOps` has the fields of the identification header, with their bytes in the other order. */
function opusHeadOf(dOps: Uint8Array): Uint8Array {
  const swapped = [1, 3, 2, 7, 6, 5, 4, 9, 8].map((at) => dOps[at]);
  return concat([latin('OpusHead'), Uint8Array.of(1, ...swapped), dOps.subarray(10)]);
}

function pcmOf(
  { type, content }: Box,
  statedBits: number,
  child: (type: string) => Uint8Array | undefined,
): { codecId?: string; bits: number } | undefined {
  if (!/^(twos|sowt|raw |in24|in32|fl32|fl64|[ifl]pcm)$/.test(type)) return undefined;
  const [pcmC, flags] = [child('pcmC'), type === 'lpcm' ? uint32(content, 52) : undefined];
  const bits = PCM_BITS[type] ?? pcmC?.[5] ?? statedBits;
  const isFloat = type.startsWith('f') || ((flags ?? 0) & LpcmFlag.float) > 0;
  const isLittle =
    flags === undefined ? type === 'sowt' || (pcmC?.[4] ?? child('enda')?.[1]) === 1 : !(flags & LpcmFlag.bigEndian);
  // Matroska has no name for signed bytes, nor for floats with the high byte first.
  if (bits === 8) return { codecId: type === 'raw ' ? 'A_PCM/INT/LIT' : undefined, bits };
  if (isFloat) return { codecId: isLittle ? 'A_PCM/FLOAT/IEEE' : undefined, bits };
  return { codecId: isLittle ? 'A_PCM/INT/LIT' : 'A_PCM/INT/BIG', bits };
}

function codecOf(
  type: string,
  child: (type: string) => Uint8Array | undefined,
): { codecId?: string; config?: Uint8Array } {
  const [esds, dOps, dfLa, alac] = ['esds', 'dOps', 'dfLa', 'alac'].map(child);
  if (esds) return parseEsds(esds);
  if (dOps) return { codecId: 'A_OPUS', config: opusHeadOf(dOps) };
  if (dfLa) return { codecId: 'A_FLAC', config: concat([latin('fLaC'), dfLa.subarray(VERSION_BYTES)]) };
  return alac ? { codecId: 'A_ALAC', config: alac.slice(VERSION_BYTES) } : { codecId: CODEC_IDS[type] };
}

export function describeSound(entry: Box, timescale: number): SoundEntry {
  const { type, content } = entry;
  const version = uint16(content, 8);
  const isLong = version === 2 && content.length >= FIELD_BYTES[2];
  const boxes = content.subarray(FIELD_BYTES[version] ?? FIELD_BYTES[0]);
  const child = (name: string): Uint8Array | undefined =>
    find(boxes, name) ?? find(boxes, 'wave', name) ?? find(content.subarray(FIELD_BYTES[0]), name);
  const channels = (isLong ? uint32(content, 40) : uint16(content, 16)) || 1;
  const rate = (isLong ? Math.round(viewOf(content).getFloat64(32)) : uint16(content, 24)) || timescale;
  const g711 = type in G711 && depacketiserOf({ name: G711[type], rate, channels });
  if (g711) return { format: g711.track.format as MatroskaSound, instantBytes: channels };

  const pcm = pcmOf(entry, isLong ? uint32(content, 48) : uint16(content, 18), child);
  const instantBytes = pcm ? (pcm.bits / 8) * channels : version === 1 && uint32(content, 36) / uint32(content, 28);
  const { codecId, config } = pcm ? { ...pcm, config: undefined } : codecOf(type, child);
  // Matroska's name for any other codec of QuickTime takes the whole entry.
  const whole = (): Uint8Array =>
    concat([Uint8Array.of(0, 0, (content.length + 8) >> 8, content.length + 8), latin(type).subarray(0, 4), content]);
  const codecPrivate = !codecId
    ? whole()
    : codecId === 'A_AAC' && !config?.length
      ? plainConfig(rate, channels)
      : config;
  const format = {
    codecId: codecId ?? 'A_QUICKTIME',
    codecPrivate,
    rate: codecId === 'A_OPUS' ? OPUS_RATE : rate,
    channels,
    bits: pcm?.bits,
  };
  return { format, instantBytes: ((pcm || !codecId) && instantBytes) || undefined };
}

export function describeSubtitles({ type, content }: Box): SoundEntry {
  // QuickTime's text has the same samples as timed text, and another entry.
  const codecId = type === 'tx3g' || type === 'text' ? TIMED_TEXT : `S_MP4/${printable(type)}`;
  return { format: { codecId, codecPrivate: type === 'tx3g' ? content.slice() : NO_BYTES, rate: 0, channels: 0 } };
}
