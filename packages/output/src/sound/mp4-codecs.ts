import type { MatroskaSound } from '@framemend/io';
import type { AudioCodec } from 'mediabunny';
import { plainSamplesOf } from './pcm.js';

/** A codec as mediabunny is told of it. */
export interface SoundCodec {
  readonly codec: AudioCodec;
  readonly config: AudioDecoderConfig;
}

/** mediabunny's name, that of WebCodecs, and how many bytes the codec's own header has at least. */
const CODECS: Readonly<Record<string, readonly [AudioCodec, string, number?]>> = {
  A_AAC: ['aac', 'mp4a.40.2', 2],
  // MP4 has one object type for all layers.
  'A_MPEG/L1': ['mp3', 'mp3'],
  'A_MPEG/L2': ['mp3', 'mp3'],
  'A_MPEG/L3': ['mp3', 'mp3'],
  A_AC3: ['ac3', 'ac-3'],
  A_EAC3: ['eac3', 'ec-3'],
  A_DTS: ['dts', 'dtsc'],
  A_OPUS: ['opus', 'opus', 19],
  A_FLAC: ['flac', 'flac', 42],
  A_VORBIS: ['vorbis', 'vorbis', 1],
};

/** Undefined for a codec that cannot be put into MP4. */
export function mp4CodecOf(sound: MatroskaSound): SoundCodec | undefined {
  const { codecId, codecPrivate, rate: sampleRate, channels: numberOfChannels } = sound;
  const coding = plainSamplesOf(sound)?.coding as AudioCodec | undefined;
  const [codec, name, least = 0] = coding ? [coding, coding] : Object.hasOwn(CODECS, codecId) ? CODECS[codecId] : [];
  if (!codec || (codecPrivate?.length ?? 0) < least) return undefined;
  return {
    codec,
    config: { codec: name!, sampleRate, numberOfChannels, description: least > 0 ? codecPrivate : undefined },
  };
}
