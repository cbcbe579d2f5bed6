// What mediabunny cannot be told is put into the index that it has written (ISO/IEC 14496-12).
import { HEADER_BYTES, concat, parseBoxes, viewOf } from '@framemend/io';
import type { VideoTrack } from './video-track.js';

/** Gives the boxes that take the place of one, from its content. */
type Edit = (content: Uint8Array) => Uint8Array[];

const FIXED_ONE = 0x10000;
/** Where the boxes of a visual sample entry begin (12.1.3), and the entries of `stsd`. */
const [VISUAL_FIELD_BYTES, ENTRIES_AT] = [78, 8];
const UNSPECIFIED_COLOUR = 2;
/** In `tkhd`, from its end. */
const [GROUP_BEFORE_END, SIZE_BEFORE_END] = [50, 8];
const SUBTITLE_GROUP = 2;

const latin = (text: string): Uint8Array => new TextEncoder().encode(text);

function words(values: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(4 * values.length);
  const view = viewOf(bytes);
  values.forEach((value, index) => view.setUint32(4 * index, value));
  return bytes;
}

function box(type: string, ...content: Uint8Array[]): Uint8Array {
  return concat([words([content.reduce((sum, part) => sum + part.length, HEADER_BYTES)]), latin(type), ...content]);
}

/** `edits` are by type. The boxes on the way to `stbl` are entered. */
function edited(bytes: Uint8Array, edits: Readonly<Record<string, Edit>>): Uint8Array[] {
  return parseBoxes(bytes).boxes.flatMap(({ type, content }) => {
    if (type in edits) return edits[type](content);
    return [['mdia', 'minf', 'stbl'].includes(type) ? box(type, ...edited(content, edits)) : box(type, content)];
  });
}

/** `ctts` (8.6.1.3). */
function compositionOffsets({ shown, decoded }: VideoTrack, timescale: number): Uint8Array {
  const runs: number[] = [];
  const ticks = (time: number): number => Math.round((time - decoded[0]) * timescale);
  for (const [index, time] of shown.entries()) {
    const offset = ticks(time) - ticks(decoded[index]);
    if (runs.at(-1) === offset) runs[runs.length - 2]++;
    else runs.push(1, offset);
  }
  return box('ctts', words([0, runs.length / 2]), words(runs));
}

/** An edit list (8.6.6) that shows the track from `start` on, for as long as its header says. */
function editList(tkhd: Uint8Array, start: number): Uint8Array {
  const isLong = tkhd[0] === 1;
  const duration = isLong ? tkhd.subarray(28, 36) : tkhd.subarray(20, 24);
  return box(
    'edts',
    box('elst', words([tkhd[0] << 24, 1]), duration, words([...(isLong ? [0] : []), start, FIXED_ONE])),
  );
}

/** `pasp`, `clap` and `colr` (12.1.4 and 12.1.5). */
function pictureBoxes({
  format: { sampleAspect, colour, fullRange },
  width,
  height,
  visible,
}: VideoTrack): Uint8Array[] {
  const boxes = sampleAspect ? [box('pasp', words([sampleAspect.numerator, sampleAspect.denominator]))] : [];
  if (visible) {
    const [right, down] = [2 * visible.x + visible.width - width, 2 * visible.y + visible.height - height];
    boxes.push(box('clap', words([visible.width, 1, visible.height, 1, right, 2, down, 2])));
  }
  const codes = [colour?.primaries, colour?.transfer, colour?.matrix].flatMap((code = UNSPECIFIED_COLOUR) => [0, code]);
  if (colour || fullRange) boxes.push(box('colr', latin('nclx'), Uint8Array.of(...codes, fullRange ? 0x80 : 0)));
  return boxes;
}

/** For a track that was written with its decoding times, from zero. */
export function videoEdits(video: VideoTrack, timescale: number): Record<string, Edit> {
  const delay = Math.round(-video.decoded[0] * timescale);
  const { width, height } = video.visible ?? video;
  const { numerator = 1, denominator = 1 } = video.format.sampleAspect ?? {};
  return {
    tkhd(content) {
      const size = words([Math.round((width * numerator) / denominator) * FIXED_ONE, height * FIXED_ONE]);
      return [
        box('tkhd', content.subarray(0, -SIZE_BEFORE_END), size),
        ...(delay > 0 ? [editList(content, delay)] : []),
      ];
    },
    stts: (content) => [box('stts', content), ...(delay > 0 ? [compositionOffsets(video, timescale)] : [])],
    stsd(content) {
      const [{ type, content: entry }] = parseBoxes(content.subarray(ENTRIES_AT)).boxes;
      const boxes = edited(entry.subarray(VISUAL_FIELD_BYTES), {
        avcC: (record) => [box('avcC', record), ...pictureBoxes(video)],
      });
      return [box('stsd', content.subarray(0, ENTRIES_AT), box(type, entry.subarray(0, VISUAL_FIELD_BYTES), ...boxes))];
    },
  };
}

/** Makes timed text (3GPP TS 26.245) of a track that was written as sound. `entry` is the content of its `tx3g`. */
export const timedTextEdits = (entry: Uint8Array): Record<string, Edit> => ({
  tkhd(content) {
    const header = Uint8Array.from(content);
    // The group of alternatives, and no volume.
    viewOf(header).setUint32(header.length - GROUP_BEFORE_END, SUBTITLE_GROUP << 16);
    return [box('tkhd', header)];
  },
  hdlr: () => [box('hdlr', words([0, 0]), latin('sbtl'), words([0, 0, 0]), latin('\0'))],
  smhd: () => [box('nmhd', words([0]))],
  stsd: () => [box('stsd', words([0, 1]), box('tx3g', entry))],
});

/** The index with `edits` applied, by track. It is the last box of the file, so it may grow, but it must not shrink. */
export function restatedIndex(moov: Uint8Array, edits: readonly Record<string, Edit>[]): Uint8Array {
  let track = 0;
  const index = box(
    'moov',
    ...edited(moov.subarray(HEADER_BYTES), { trak: (content) => [box('trak', ...edited(content, edits[track++]))] }),
  );
  const spare = moov.length - index.length;
  return spare > 0 ? concat([index, box('free', new Uint8Array(spare))]) : index;
}
