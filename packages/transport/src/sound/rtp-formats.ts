// The payload formats of sound in RTP.
import {
  Bits,
  NO_BYTES,
  TICKS_PER_SECOND,
  adtsHeader,
  concat,
  frameDuration,
  opusDuration,
  opusHead,
  plainConfig,
  uint16,
  viewOf,
  type SoundTrack,
} from '@framemend/io';
import type { RtpPacket } from '../rtp/packet.js';

/** An `a=rtpmap` line and its `a=fmtp`. */
export interface Encoding {
  /** In upper case. */
  readonly name: string;
  /** Of the timestamps. */
  readonly rate: number;
  readonly channels?: number;
  readonly parameters?: string;
}

interface Frame {
  readonly data: Uint8Array;
  /** In seconds. */
  readonly duration?: number;
}

/** Takes the packets of one stream, in order. */
export interface Depacketiser {
  readonly track: SoundTrack;
  /** Of the timestamps. */
  readonly rate: number;
  /** The frames that end in this packet. The first begins at its timestamp. */
  frames(packet: RtpPacket): Frame[];
}

/** RFC 3551, table 4. */
export const STATIC_SOUND: Readonly<Record<number, Encoding>> = {
  0: { name: 'PCMU', rate: 8000 },
  8: { name: 'PCMA', rate: 8000 },
  9: { name: 'G722', rate: 8000 },
  10: { name: 'L16', rate: 44_100, channels: 2 },
  11: { name: 'L16', rate: 44_100 },
  14: { name: 'MPA', rate: TICKS_PER_SECOND },
};
export const OPUS: Encoding = { name: 'OPUS', rate: 48_000, channels: 2 };

const WaveTag = { aLaw: 6, muLaw: 7, g722: 0x28f } as const;
const MPEG_AUDIO_STREAM = 0x03;
const MPEG_AUDIO_HEADER_BYTES = 4;
/** The bits of a StreamMuxConfig before its AudioSpecificConfig (ISO/IEC 14496-3, 1.7.3.1). */
const LATM_CONFIG_START = 15;
const MAX_FRAME_BYTES = 1 << 16;
const MAX_FIELD_BITS = 32;
const trackOf = (format: SoundTrack['format']): SoundTrack => ({ key: JSON.stringify(format), format });

const parameterOf = ({ parameters = '' }: Encoding, name: string): string | undefined =>
  new RegExp(`\\b${name}\\s*=\\s*(\\w+)`, 'i').exec(parameters)?.[1];

const fromHex = (text = ''): Uint8Array => Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));

/** For codecs with a byte for each tick and channel, which Matroska names by a WAVEFORMATEX. */
function wave(tag: number, { rate: ticks, channels = 1 }: Encoding, samplesInByte = 1): Depacketiser {
  const [rate, bits] = [ticks * samplesInByte, 8 / samplesInByte];
  const codecPrivate = new Uint8Array(18);
  const view = viewOf(codecPrivate);
  [tag | (channels << 16), rate, ticks * channels, channels | (bits << 16)].forEach((word, index) =>
    view.setUint32(4 * index, word, true),
  );
  return {
    track: trackOf({ codecId: 'A_MS/ACM', rate, channels, bits, codecPrivate, notForMp4: true }),
    rate: ticks,
    frames: ({ payload }) => [{ data: payload, duration: payload.length / channels / ticks }],
  };
}

function linear({ rate, channels = 1 }: Encoding): Depacketiser {
  return {
    track: trackOf({ codecId: 'A_PCM/INT/BIG', rate, channels, bits: 16, notForMp4: true }),
    rate,
    frames: ({ payload }) => [{ data: payload, duration: payload.length / 2 / channels / rate }],
  };
}

/** RFC 7587. */
function opus(): Depacketiser {
  return {
    track: trackOf({ codecId: 'A_OPUS', rate: OPUS.rate, channels: 2, codecPrivate: opusHead(2) }),
    rate: OPUS.rate,
    frames: ({ payload }) => [{ data: payload, duration: opusDuration(payload) }],
  };
}

/** RFC 2250, 3.5. */
function mpegAudio(): Depacketiser {
  return {
    track: trackOf({ streamType: MPEG_AUDIO_STREAM, descriptors: NO_BYTES }),
    rate: TICKS_PER_SECOND,
    frames: ({ payload }) => (uint16(payload, 2) === 0 ? [{ data: payload.subarray(MPEG_AUDIO_HEADER_BYTES) }] : []),
  };
}

/** Joins what packets with one timestamp bring, as long as none is missing between them. */
class Fragments {
  private last: RtpPacket | undefined;
  private bytes = NO_BYTES;

  add(packet: RtpPacket, part: Uint8Array): Uint8Array {
    const { last, bytes } = this;
    const goesOn = last?.timestamp === packet.timestamp && ((last.sequence + 1) & 0xffff) === packet.sequence;
    this.last = packet;
    return (this.bytes = goesOn && bytes.length < MAX_FRAME_BYTES ? concat([bytes, part]) : part);
  }
}

function aac(
  encoding: Encoding,
  config: Uint8Array,
  split: (packet: RtpPacket) => Uint8Array[],
): Depacketiser | undefined {
  const { rate, channels = 1 } = encoding;
  const duration = frameDuration(config);
  if (!duration) return undefined;
  // Some cameras leave the ADTS header on.
  const raw = (frame: Uint8Array): Uint8Array => frame.subarray(adtsHeader(frame)?.headerBytes ?? 0);
  return {
    track: trackOf({ codecId: 'A_AAC', rate, channels, codecPrivate: config }),
    rate,
    frames: (packet) => split(packet).map((frame) => ({ data: raw(frame), duration })),
  };
}

/** RFC 3640, 3.2, without interleaving. */
function genericAac(encoding: Encoding): Depacketiser | undefined {
  const [sizeBits, firstIndexBits, indexBits] = ['sizeLength', 'indexLength', 'indexDeltaLength'].map((name, at) =>
    Number(parameterOf(encoding, name) ?? (at === 0 ? 13 : 3)),
  );
  if (!(sizeBits > 0 && sizeBits + firstIndexBits + indexBits <= MAX_FIELD_BITS)) return undefined;
  const stated = fromHex(parameterOf(encoding, 'config'));
  const fragments = new Fragments();
  return aac(encoding, stated.length > 1 ? stated : plainConfig(encoding.rate, encoding.channels ?? 1), (packet) => {
    const { payload } = packet;
    const headerEnd = Math.min(16 + uint16(payload, 0), 8 * payload.length);
    const bits = new Bits(payload, 16);
    const frames: Uint8Array[] = [];
    for (let at = Math.ceil(headerEnd / 8); bits.position + sizeBits <= headerEnd;) {
      const size = bits.read(sizeBits);
      bits.read(frames.length === 0 ? firstIndexBits : indexBits);
      const part = payload.subarray(at, (at += size));
      const frame = part.length < size ? fragments.add(packet, part) : part;
      if (frame.length !== size || size === 0) break;
      frames.push(frame);
    }
    return frames;
  });
}

/** RFC 6416, 6.1, with the configuration in the description. */
function latmAac(encoding: Encoding): Depacketiser | undefined {
  const bits = new Bits(fromHex(parameterOf(encoding, 'config')), LATM_CONFIG_START);
  const config = Uint8Array.from({ length: 4 }, () => bits.read(8));
  // Only the profiles with band replication have a configuration of more than two bytes.
  const isExtended = [5, 29].includes(config[0] >> 3);
  const fragments = new Fragments();
  return aac(encoding, config.slice(0, isExtended ? 4 : 2), (packet) => {
    const bytes = fragments.add(packet, packet.payload);
    const frames: Uint8Array[] = [];
    for (let at = 0, size = 0; at < bytes.length;) {
      size += bytes[at];
      if (bytes[at++] === 0xff) continue;
      if (at + size > bytes.length) return [];
      if (size > 0) frames.push(bytes.subarray(at, (at += size)));
      size = 0;
    }
    return frames;
  });
}

const DEPACKETISERS: Readonly<Record<string, (encoding: Encoding) => Depacketiser | undefined>> = {
  PCMU: (encoding) => wave(WaveTag.muLaw, encoding),
  PCMA: (encoding) => wave(WaveTag.aLaw, encoding),
  // Its timestamps count 8,000 a second whatever a camera says (RFC 3551, 4.5.2).
  G722: (encoding) => wave(WaveTag.g722, { ...encoding, rate: 8000 }, 2),
  L16: linear,
  OPUS: opus,
  MPA: mpegAudio,
  'MPEG4-GENERIC': genericAac,
  'MP4A-LATM': latmAac,
};

/** Undefined for a format that cannot be read. */
export const depacketiserOf = (encoding: Encoding): Depacketiser | undefined =>
  encoding.rate > 0 && encoding.channels !== 0 ? DEPACKETISERS[encoding.name]?.(encoding) : undefined;
