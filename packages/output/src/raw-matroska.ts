// Raw frames go to FFmpeg in Matroska, where each has its own time and the track says how long one lasts. Without
// that FFmpeg guesses, and may show the last frame for no time at all. Sound out of RTP goes the same way.
import type { VideoFormat } from '@framemend/bitstream-model';
import {
  DEFAULT_FRAME_RATE,
  Id,
  NANOSECONDS,
  TrackType,
  concat,
  type MatroskaSound,
  type RawFrame,
} from '@framemend/io';
import { UNKNOWN_LENGTH, codecElements, element, header, number, text } from './ebml-writer.js';
import { yuvFrame } from './raw-writer.js';

const TICKS_PER_SECOND = 1e6;
const TRACK = 1;
/** The track, a time of 0 within the cluster, and the flag of a key frame. */
const BLOCK_HEADER = Uint8Array.of(0x80 | TRACK, 0, 0, 0x80);

/** The start of a file with one track. */
function fileHeader(type: number, ...description: Uint8Array[][]): Uint8Array {
  const track = element(Id.trackEntry, number(Id.trackNumber, TRACK), number(Id.trackType, type), ...description);
  return concat([
    ...element(Id.header, text(Id.docType, 'matroska')),
    ...header(Id.segment, UNKNOWN_LENGTH),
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

/** Matroska's default language is English, so another is stated. */
export const matroskaSoundHeader = (codec: MatroskaSound): Uint8Array =>
  fileHeader(TrackType.sound, text(Id.language, 'und'), codecElements(codec));

function cluster(parts: Uint8Array[], time: number): Uint8Array {
  const block = element(Id.simpleBlock, [BLOCK_HEADER], parts);
  return concat(element(Id.cluster, number(Id.timestamp, time * TICKS_PER_SECOND), block));
}

/** A copy of the frame, shown `time` seconds after the start. */
export const matroskaFrame = (planes: RawFrame['planes'], time: number): Uint8Array => cluster(yuvFrame(planes), time);

export const matroskaPacket = (data: Uint8Array, time: number): Uint8Array => cluster([data], time);
