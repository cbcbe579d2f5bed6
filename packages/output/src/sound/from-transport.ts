// The payloads of PES packets as the frames that other containers hold.
import {
  BLU_RAY,
  BluRayType,
  Descriptor,
  OPUS_RATE,
  descriptorOf,
  hasRegistration,
  opusHead,
  subtitlesIn,
  uint16,
  type MatroskaSound,
  type TransportSound,
} from '@framemend/io';

export interface Unwrapping {
  readonly codec: MatroskaSound;
  frames(payload: Uint8Array): Uint8Array[];
}

/** descriptor_tag_extension of the descriptor that gives the channels of Opus. */
export const OPUS_EXTENSION = 0x80;
/** The first 11 bits before each access unit of Opus, and the flags of the fields after its size. */
export const OPUS_PREFIX = 0x3ff;
const OpusFlag = { startTrim: 0x10, endTrim: 0x08, extension: 0x04 } as const;
const PCM_HEADER_BYTES = 4;
const PCM_STEREO = 3;
const PCM_RATES: Readonly<Record<number, number>> = { 1: 48_000, 4: 96_000, 5: 192_000 };
const SUBTITLES = { rate: 0, channels: 0 };

/** ETSI's draft "Opus in MPEG-2 TS", 6.2. */
function opusFrames(payload: Uint8Array): Uint8Array[] {
  const frames = [];
  for (let at = 0; uint16(payload, at) >> 5 === OPUS_PREFIX;) {
    const flags = payload[at + 1];
    let size = 0;
    for (at += 2; payload[at] === 0xff; at++) size += 0xff;
    size += payload[at++];
    for (const flag of [OpusFlag.startTrim, OpusFlag.endTrim]) if (flags & flag) at += 2;
    if (flags & OpusFlag.extension) at += 1 + payload[at];
    if (!(at + size <= payload.length)) break;
    frames.push(payload.subarray(at, (at += size)));
  }
  return frames;
}

function opus(descriptors: Uint8Array): Unwrapping | undefined {
  const [extension, channels] = descriptorOf(descriptors, Descriptor.extension) ?? [];
  if (extension !== OPUS_EXTENSION || (channels !== 1 && channels !== 2)) return undefined;
  return {
    codec: { codecId: 'A_OPUS', rate: OPUS_RATE, channels, codecPrivate: opusHead(channels) },
    frames: opusFrames,
  };
}

/** Other layouts than stereo are padded, or in an order of their own. */
function bluRayPcm(first: Uint8Array): Unwrapping | undefined {
  const [rate, bits] = [PCM_RATES[first[2] & 15], [0, 16, 24, 24][first[3] >> 6]];
  if (first[2] >> 4 !== PCM_STEREO || !rate || !bits) return undefined;
  return {
    codec: { codecId: 'A_PCM/INT/BIG', rate, channels: 2, bits },
    frames: (payload) => [payload.subarray(PCM_HEADER_BYTES)],
  };
}

/** EN 300 743, 7.1. Matroska keeps the segments alone, and the ids of the pages and the type as the codec's data. */
function dvbSubtitles(descriptors: Uint8Array): Unwrapping {
  const entry = descriptorOf(descriptors, Descriptor.subtitling)!;
  return {
    codec: { ...SUBTITLES, codecId: 'S_DVBSUB', codecPrivate: Uint8Array.of(...entry.subarray(4, 8), entry[3]) },
    frames: (payload) => [payload.subarray(2, payload.at(-1) === 0xff ? -1 : undefined)],
  };
}

/** For the codecs that have no sync words. `first` is the first payload. */
export function unwrappingOf({ streamType, descriptors }: TransportSound, first: Uint8Array): Unwrapping | undefined {
  const subtitles = subtitlesIn(streamType, descriptors);
  if (subtitles === 'DVB') return dvbSubtitles(descriptors);
  if (subtitles === 'PGS') return { codec: { ...SUBTITLES, codecId: 'S_HDMV/PGS' }, frames: (payload) => [payload] };
  if (hasRegistration(descriptors, 'Opus')) return opus(descriptors);
  return streamType === BluRayType.pcm && hasRegistration(descriptors, BLU_RAY) ? bluRayPcm(first) : undefined;
}
