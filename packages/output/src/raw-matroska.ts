// Raw frames go to FFmpeg in Matroska, where each has its own time and the track says how long one lasts. Without
// that FFmpeg guesses, and may show the last frame for no time at all. Sound out of RTP goes the same way.
import type { VideoFormat } from '@framemend/bitstream-model';
import { DEFAULT_FRAME_RATE, Id, NANOSECONDS, concat, viewOf, type MatroskaSound, type RawFrame } from '@framemend/io';
import { yuvFrame } from './raw-writer.js';

const TICKS_PER_SECOND = 1e6;
const TRACK = 1;
const TrackType = { video: 1, audio: 2 } as const;
/** The track, a time of 0 within the cluster, and the flag of a key frame. */
const BLOCK_HEADER = Uint8Array.of(0x80 | TRACK, 0, 0, 0x80);
/** The marker bit of a length of eight bytes; with every bit after it set, the length is unknown. */
const LONG_LENGTH = 1n << 56n;

function eightBytes(value: bigint): Uint8Array {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setBigUint64(0, value);
  return bytes;
}

function header(id: number, length: bigint): Uint8Array[] {
  const idBytes = eightBytes(BigInt(id));
  return [idBytes.subarray(idBytes.findIndex(Boolean)), eightBytes(LONG_LENGTH | length)];
}

function element(id: number, ...children: Uint8Array[][]): Uint8Array[] {
  const content = children.flat();
  return header(id, BigInt(content.reduce((sum, part) => sum + part.length, 0))).concat(content);
}

const number = (id: number, value: number): Uint8Array[] => element(id, [eightBytes(BigInt(Math.round(value)))]);
const text = (id: number, value: string): Uint8Array[] => element(id, [new TextEncoder().encode(value)]);

function float(id: number, value: number): Uint8Array[] {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setFloat64(0, value);
  return element(id, [bytes]);
}

/** The start of a file with one track. */
function fileHeader(type: number, ...description: Uint8Array[][]): Uint8Array {
  const track = element(Id.trackEntry, number(Id.trackNumber, TRACK), number(Id.trackType, type), ...description);
  return concat([
    ...element(Id.header, text(Id.docType, 'matroska')),
    ...header(Id.segment, LONG_LENGTH - 1n),
    ...element(Id.info, number(Id.timestampScale, NANOSECONDS / TICKS_PER_SECOND)),
    ...element(Id.tracks, track),
  ]);
}

export function matroskaHeader({ width, height, frameRate = DEFAULT_FRAME_RATE }: VideoFormat): Uint8Array {
  return fileHeader(
    TrackType.video,
    text(Id.codecId, 'V_UNCOMPRESSED'),
    number(Id.defaultDuration, (NANOSECONDS * frameRate.denominator) / frameRate.numerator),
    element(
      Id.video,
      number(Id.pixelWidth, width),
      number(Id.pixelHeight, height),
      text(Id.uncompressedFourCc, 'I420'),
    ),
  );
}

export function matroskaSoundHeader({ codecId, codecPrivate, rate, channels, bits }: MatroskaSound): Uint8Array {
  return fileHeader(
    TrackType.audio,
    text(Id.codecId, codecId),
    // Matroska's default is English.
    text(Id.language, 'und'),
    codecPrivate ? element(Id.codecPrivate, [codecPrivate]) : [],
    element(
      Id.audio,
      float(Id.samplingFrequency, rate),
      number(Id.channels, channels),
      bits ? number(Id.bitDepth, bits) : [],
    ),
  );
}

function cluster(parts: Uint8Array[], time: number): Uint8Array {
  const block = element(Id.simpleBlock, [BLOCK_HEADER], parts);
  return concat(element(Id.cluster, number(Id.timestamp, time * TICKS_PER_SECOND), block));
}

/** A copy of the frame, shown `time` seconds after the start. */
export const matroskaFrame = (planes: RawFrame['planes'], time: number): Uint8Array => cluster(yuvFrame(planes), time);

export const matroskaPacket = (data: Uint8Array, time: number): Uint8Array => cluster([data], time);
