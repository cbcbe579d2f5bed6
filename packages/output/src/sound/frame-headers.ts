// The codecs whose frames begin with a sync word and state their own length.
import { AAC_FRAME_SAMPLES, Bits, adtsHeader, uint16, uint32, type MatroskaSound } from '@framemend/io';
import { aacCodec, readAacConfig, type AacConfig } from './aac-config.js';

export interface FrameHeader {
  /** In bytes, with the header. */
  readonly length: number;
  /** Absent for a part that belongs to the frame before it, and where the format has not been stated yet. */
  readonly codec?: MatroskaSound;
  /** 0 for such a part. */
  readonly samples: number;
  /** What a container keeps of the whole frame, if not all. */
  unwrap?(frame: Uint8Array): Uint8Array | undefined;
}

/** Reads the header that `bytes` begin with, if there is one. */
export type HeaderReader = (bytes: Uint8Array) => FrameHeader | undefined;

/** Enough for any of the headers. */
export const HEADER_BYTES = 12;

/** ISO/IEC 14496-3, 1.A.2. */
function adts(bytes: Uint8Array): FrameHeader | undefined {
  const header = adtsHeader(bytes);
  const layout = (uint16(bytes, 2) >> 6) & 7;
  // A frame of several blocks cannot be split without decoding it.
  if (!header || layout === 0 || bytes[6] & 3) return undefined;
  const config = {
    objectType: (bytes[2] >> 6) + 1,
    rateIndex: (bytes[2] >> 2) & 15,
    layout,
    samples: AAC_FRAME_SAMPLES,
  };
  return {
    length: header.length,
    codec: aacCodec(config),
    samples: config.samples,
    unwrap: (frame) => frame.subarray(header.headerBytes),
  };
}

/** The StreamMuxConfig (1.7.3.1) of broadcasts: one frame of one stream at a time, and no other data. */
function readMuxConfig(bits: Bits): AacConfig | undefined {
  const SIMPLEST_MUX = 0x2000;
  const config = bits.read(15) === SIMPLEST_MUX ? readAacConfig(bits) : undefined;
  const [frameLengthType, , hasOtherData] = [bits.read(3), bits.read(8), bits.read(1)];
  if (bits.read(1)) bits.read(8);
  return frameLengthType === 0 && !hasOtherData ? config : undefined;
}

/** AAC in LOAS and LATM (1.7.2), whose frames state the format only now and then. */
function latm(): HeaderReader {
  let known: AacConfig | undefined;
  return (bytes) => {
    if (uint16(bytes, 0) >> 5 !== 0x2b7) return undefined;
    const [length, bits] = [3 + (uint16(bytes, 1) & 0x1fff), new Bits(bytes, 24)];
    const config = bits.read(1) ? known : readMuxConfig(bits);
    const unwrap = (frame: Uint8Array): Uint8Array | undefined => {
      known = config;
      let size = 0;
      for (let part = 0xff; part === 0xff; size += part) part = bits.read(8);
      const [at, shift] = [bits.position >> 3, 8 - (bits.position & 7)];
      if (!config || at + size > frame.length) return undefined;
      return new Uint8Array(size).map((_, index) => uint16(frame, at + index) >> shift);
    };
    return { length, codec: config && aacCodec(config), samples: config?.samples ?? AAC_FRAME_SAMPLES, unwrap };
  };
}

/** In kbit/s: layers I to III of MPEG-1, then layer I and the other two at the lower rates (ISO/IEC 13818-3, 2.4.2.3). */
const MPEG_BIT_RATES = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

export function mpegAudio(bytes: Uint8Array): FrameHeader | undefined {
  if (uint16(bytes, 0) >> 5 !== 0x7ff) return undefined;
  const [divisor, layer] = [[4, NaN, 2, 1][(bytes[1] >> 3) & 3], 4 - ((bytes[1] >> 1) & 3)];
  const rate = [44_100, 48_000, 32_000][(bytes[2] >> 2) & 3] / divisor;
  const bitRate = 1000 * MPEG_BIT_RATES[divisor === 1 ? layer - 1 : layer === 1 ? 3 : 4][bytes[2] >> 4];
  if (layer === 4 || !rate || !bitRate) return undefined;
  const [samples, slot] = layer === 1 ? [384, 4] : [layer === 3 && divisor > 1 ? 576 : 1152, 1];
  const length = slot * (Math.floor((samples * bitRate) / (8 * slot * rate)) + ((bytes[2] >> 1) & 1));
  return { length, samples, codec: { codecId: `A_MPEG/L${layer}`, rate, channels: bytes[3] >> 6 === 3 ? 1 : 2 } };
}

/** ATSC A/52, tables 5.6, 5.8 and 5.18. */
const AC3_RATES = [48_000, 44_100, 32_000];
const AC3_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5];
const AC3_BIT_RATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const AC3_BLOCK_SAMPLES = 256;
const LAST_BSID = { ac3: 8, eac3: 16 } as const;

/** A/52, E.1.2.2. */
function enhancedAc3(bytes: Uint8Array): FrameHeader | undefined {
  const bits = new Bits(bytes, 16);
  const [streamType, substream, words, rateCode, blockCode, mode, lfe] = [2, 3, 11, 2, 2, 3, 1].map((count) =>
    bits.read(count),
  );
  const [rate, blocks] =
    rateCode === 3 ? [AC3_RATES[blockCode] / 2, 6] : [AC3_RATES[rateCode], [1, 2, 3, 6][blockCode]];
  const length = 2 * (words + 1);
  if (!rate || streamType === 3 || length < HEADER_BYTES) return undefined;
  if (streamType === 1 || substream > 0) return { length, samples: 0 };
  return {
    length,
    samples: blocks * AC3_BLOCK_SAMPLES,
    codec: { codecId: 'A_EAC3', rate, channels: AC3_CHANNELS[mode] + lfe },
  };
}

/** A/52, 5.3.1 and 5.3.2. */
function ac3(bytes: Uint8Array): FrameHeader | undefined {
  if (uint16(bytes, 0) !== 0x0b77 || bytes[5] >> 3 > LAST_BSID.eac3) return undefined;
  if (bytes[5] >> 3 > LAST_BSID.ac3) return enhancedAc3(bytes);
  const [rate, bitRate, samples] = [
    AC3_RATES[bytes[4] >> 6],
    1000 * AC3_BIT_RATES[(bytes[4] & 0x3f) >> 1],
    6 * AC3_BLOCK_SAMPLES,
  ];
  if (!rate || !bitRate) return undefined;
  const length = 2 * (Math.floor((samples * bitRate) / (16 * rate)) + (rate === 44_100 ? bytes[4] & 1 : 0));
  const bits = new Bits(bytes, 48);
  const mode = bits.read(3);
  // Past the mixing levels and the surround mode, where the channels have them.
  for (const isThere of [mode & 1 && mode > 1, mode & 4, mode === 2]) if (isThere) bits.read(2);
  return { length, samples, codec: { codecId: 'A_AC3', rate, channels: AC3_CHANNELS[mode] + bits.read(1) } };
}

/** ETSI TS 102 114, tables 5-4 and 5-5. */
const DTS_CHANNELS = [1, 2, 2, 2, 2, 3, 3, 4, 4, 5, 6, 6, 6, 7, 8, 8];
const DTS_RATES = [0, 8000, 16_000, 32_000, 0, 0, 11_025, 22_050, 44_100, 0, 0, 12_000, 24_000, 48_000];
const DtsSync = { core: 0x7ffe8001, extension: 0x64582025 } as const;

/** 5.3.1 and 7.4.1. */
function dts(bytes: Uint8Array): FrameHeader | undefined {
  const sync = uint32(bytes, 0);
  if (sync === DtsSync.extension) {
    const bits = new Bits(bytes, 42);
    const [, size] = (bits.read(1) ? [12, 20] : [8, 16]).map((count) => bits.read(count));
    return size < HEADER_BYTES ? undefined : { length: size + 1, samples: 0 };
  }
  if (sync !== DtsSync.core) return undefined;
  const bits = new Bits(bytes, 39);
  const [blocks, size, mode, rateCode, , lfe] = [7, 14, 6, 4, 15, 2].map((count) => bits.read(count));
  const [rate, channels] = [DTS_RATES[rateCode], DTS_CHANNELS[mode] + Number(lfe > 0)];
  if (!rate || !channels || size < HEADER_BYTES) return undefined;
  return { length: size + 1, samples: 32 * (blocks + 1), codec: { codecId: 'A_DTS', rate, channels } };
}

/** Each makes the reader of one pass over a track. */
export const HEADER_READERS: readonly (() => HeaderReader)[] = [
  () => adts,
  () => mpegAudio,
  () => ac3,
  () => dts,
  latm,
];
