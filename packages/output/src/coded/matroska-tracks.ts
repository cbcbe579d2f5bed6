// What mediabunny cannot be told is put into the track entries that it has written (RFC 9559, 5.1.4). Each has been
// given a long name, whose room the new elements take.
import {
  DEFAULT_FRAME_RATE,
  Id,
  Master,
  NANOSECONDS,
  NO_BYTES,
  TrackType,
  concat,
  parseHeader,
  type MatroskaSound,
} from '@framemend/io';
import { codecElements, element, header, number, text } from '../ebml-writer.js';
import type { VideoTrack } from './video-track.js';

/** Gives the new children of a track entry, from the old. */
export type Restatement = (entry: Master) => Uint8Array[];

/** In bytes: more than an entry grows by, but for its name and its codec's data. */
export const ROOM = 640;
const OPUS_PRE_ROLL = 0.08;
const Range = { studio: 1, full: 2 } as const;
const INTERLACED = 1;
/** As FFmpeg and players take them for H.264: the field that is shown first. */
const FIELD_ORDERS = { 'top-first': 1, 'bottom-first': 6 } as const;
const ASPECT_UNIT = 3;
/** What mediabunny states rightly of any track. */
const KEPT = [Id.trackNumber, Id.trackUid, Id.flagDefault, Id.flagForced, Id.flagLacing, Id.language, Id.codecDelay];

const copies = (parent: Master, ids: readonly number[]): Uint8Array[] =>
  ids.flatMap((id) => (parent.bytes(id) ? element(id, [parent.bytes(id)!]) : []));

const numbers = (...pairs: (readonly [id: number, value: number | undefined])[]): Uint8Array[] =>
  pairs.flatMap(([id, value]) => (value === undefined ? [] : number(id, value)));

function pictureElements({ format, width, height, visible }: VideoTrack): Uint8Array[][] {
  const { sampleAspect, colour, fullRange, fieldOrder } = format;
  const shown = visible ?? { x: 0, y: 0, width, height };
  const crop = numbers(
    [Id.pixelCropLeft, shown.x],
    [Id.pixelCropTop, shown.y],
    [Id.pixelCropRight, width - shown.x - shown.width],
    [Id.pixelCropBottom, height - shown.y - shown.height],
  );
  const colours = numbers(
    [Id.primaries, colour?.primaries],
    [Id.transferCharacteristics, colour?.transfer],
    [Id.matrixCoefficients, colour?.matrix],
    [Id.range, fullRange ? Range.full : Range.studio],
  );
  // A reader that ignores the crop would take a display size for a change of aspect.
  const statesAspect = sampleAspect && !(visible && sampleAspect.numerator === sampleAspect.denominator);
  return [
    visible ? crop : [],
    statesAspect
      ? numbers(
          [Id.displayWidth, shown.width * sampleAspect.numerator],
          [Id.displayHeight, shown.height * sampleAspect.denominator],
          [Id.displayUnit, ASPECT_UNIT],
        )
      : [],
    fieldOrder === 'progressive'
      ? []
      : numbers([Id.flagInterlaced, INTERLACED], [Id.fieldOrder, FIELD_ORDERS[fieldOrder]]),
    colour || fullRange ? element(Id.colour, colours) : [],
  ];
}

export function videoEntry(video: VideoTrack): Restatement {
  const { numerator, denominator } = video.format.frameRate ?? DEFAULT_FRAME_RATE;
  return (entry) => [
    ...copies(entry, [...KEPT, Id.trackType, Id.codecId, Id.codecPrivate]),
    ...number(Id.defaultDuration, (NANOSECONDS * denominator) / numerator),
    ...element(
      Id.video,
      copies(entry.master(Id.video), [Id.pixelWidth, Id.pixelHeight, Id.projection]),
      ...pictureElements(video),
    ),
  ];
}

export const sideEntry =
  (codec: MatroskaSound, name: string | undefined): Restatement =>
  (entry) => [
    ...copies(entry, KEPT),
    ...number(Id.trackType, codec.codecId.startsWith('S_') ? TrackType.subtitles : TrackType.sound),
    ...(name ? text(Id.name, name) : []),
    ...(codec.codecId === 'A_OPUS' ? number(Id.seekPreRoll, OPUS_PRE_ROLL * NANOSECONDS) : []),
    ...codecElements(codec),
  ];

/** Changes the content of `Tracks` in the start of a segment, keeping its length, and returns that part. */
export function restateTracks(segment: Uint8Array, restatements: readonly Restatement[]): Uint8Array {
  const content = new Master(segment.subarray(parseHeader(segment)!.headerBytes)).bytes(Id.tracks) ?? NO_BYTES;
  const entries = new Master(content).masters(Id.trackEntry);
  // A track that turned out to have no block is not there, so each is found by its number.
  const restated = concat(
    entries.flatMap((entry) => element(Id.trackEntry, restatements[entry.unsigned(Id.trackNumber)! - 1](entry))),
  );
  const spare = content.length - restated.length - concat(header(Id.void, 0n)).length;
  content.set(concat([restated, ...element(Id.void, [new Uint8Array(spare)])]));
  return content;
}
