// The sound, subtitles and date of an MP4 file. They are read along with the video, so that a pipe need not go back.
import {
  NO_BYTES,
  allOf,
  ascii,
  find,
  parseBoxes,
  uint32,
  type Box,
  type SoundSink,
  type SoundTrack,
} from '@framemend/io';
import { MAX_HELD_BYTES } from '../../limits.js';
import type { RandomAccess } from '../random-access.js';
import { Fields } from './boxes.js';
import { EditList } from './edit-list.js';
import type { Fragment } from './fragment.js';
import { ENTRIES_AT, HANDLER_AT } from './movie.js';
import { chunksOf, type Run } from './sample-table.js';
import { describeSound, describeSubtitles, type SoundEntry } from './sound-entry.js';

const SUBTITLE_HANDLERS = ['sbtl', 'subt', 'text', 'clcp', 'subp'];
const EPOCH = Date.UTC(1904, 0, 1);
const TRACK_ENABLED = 1;
const MAX_READS_OF_A_BYTE = 2;
/** A smaller language is one of the Macintosh's codes, which begin with these. */
const LEAST_PACKED_LANGUAGE = 0x400;
const MAC_LANGUAGES =
  'eng fra deu ita nld swe spa dan por nor heb jpn ara fin ell isl mlt tur hrv zho urd hin tha kor lit pol hun est lav'.split(
    ' ',
  );

interface Track extends SoundEntry {
  readonly id: number;
  readonly track: SoundTrack;
  readonly ticksPerSecond: number;
  /** What the edit list adds to its times. */
  readonly shift: number;
  readonly chunks: Iterator<Run, undefined>;
  /** The first chunk that has not been read. */
  next: Run | undefined;
  /** Where its last run ended, in its ticks. */
  time: number;
}

function languageOf(code: number): string | undefined {
  if (code < LEAST_PACKED_LANGUAGE) return MAC_LANGUAGES.at(code);
  return String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 0x1f)));
}

function parseTrack(trak: Uint8Array, place: number, movieTicks: number): Track[] {
  const handler = ascii(find(trak, 'mdia', 'hdlr') ?? NO_BYTES, HANDLER_AT, 4);
  const tables = parseBoxes(find(trak, 'mdia', 'minf') ?? NO_BYTES).boxes.find(({ type }) => type === 'stbl');
  const entry: Box | undefined = parseBoxes(find(tables?.content, 'stsd')?.subarray(ENTRIES_AT) ?? NO_BYTES).boxes[0];
  const [tkhd, mdhd] = [new Fields(find(trak, 'tkhd')), new Fields(find(trak, 'mdia', 'mdhd'))];
  const [id, ticksPerSecond] = [tkhd, mdhd].map((fields) => fields.skip(2 * fields.timeBytes).unsigned());
  if (!entry || ticksPerSecond === 0 || (handler !== 'soun' && !SUBTITLE_HANDLERS.includes(handler))) return [];
  const described = handler === 'soun' ? describeSound(entry, ticksPerSecond) : describeSubtitles(entry);
  const { format } = described;
  const name = find(trak, 'udta', 'name');
  const labels = {
    language: languageOf(mdhd.skip(mdhd.timeBytes).unsigned(2)),
    name: name && new TextDecoder().decode(name).split('\0')[0],
    isDefault: (tkhd.flags & TRACK_ENABLED) > 0,
  };
  const track = { key: JSON.stringify([place, format]), format, labels, place };
  const { shift } = new EditList(find(trak, 'edts', 'elst'), movieTicks ? ticksPerSecond / movieTicks : 0, true);
  const chunks = chunksOf(tables) as Iterator<Run, undefined>;
  return [{ ...described, id, track, ticksPerSecond, shift, chunks, next: chunks.next().value, time: 0 }];
}

/** The ids of the tracks of text that only name chapters. */
function chapterTracksOf(trak: Uint8Array): number[] {
  const ids = find(trak, 'tref', 'chap') ?? NO_BYTES;
  return Array.from({ length: ids.length / 4 }, (_, index) => uint32(ids, 4 * index));
}

export class SoundTracks {
  private tracks: Track[] = [];
  private furthest = 0;
  private bytesRead = 0;

  constructor(
    private readonly input: RandomAccess,
    private readonly sink: SoundSink,
  ) {}

  /** Takes the content of `moov`. */
  describe(moov: Uint8Array): void {
    const mvhd = new Fields(find(moov, 'mvhd'));
    const created = mvhd.unsigned(mvhd.timeBytes);
    const movieTicks = mvhd.skip(mvhd.timeBytes).unsigned();
    if (created > 0 && created < 2 ** 32) this.sink.dated?.(new Date(EPOCH + 1000 * created));
    const traks = allOf(moov, 'trak');
    const chapters = traks.flatMap(chapterTracksOf);
    this.tracks = traks
      .flatMap((trak, place) => parseTrack(trak, place, movieTicks))
      .filter(({ id }) => !chapters.includes(id));
  }

  /** Reads the chunks of the index that lie before a position. */
  async readUpTo(position: number): Promise<void> {
    for (const track of this.tracks) {
      for (; track.next && (track.next.at ?? 0) < position; track.next = track.chunks.next().value)
        await this.readRun(track, track.next, 0);
    }
  }

  /** `offset` is the seconds by which the video is shown later than the fragment says. Its samples end before `limit`. */
  async readFragment({ runs }: Fragment, offset: number, limit: number): Promise<void> {
    for (const run of runs) {
      const track = this.tracks.find(({ id }) => id === run.track);
      // A run without a time follows the one before.
      if (track) await this.readRun(track, { ...run, limit, time: run.time ?? track.time }, offset);
    }
  }

  private async readRun(own: Track, { at, limit, count, time, samples }: Run, offset: number): Promise<void> {
    const { track, ticksPerSecond, shift, instantBytes } = own;
    if (at === undefined) return;
    own.time = time;
    for (const sample of samples) {
      // Where each instant is a sample, the run is one packet.
      const isWhole = sample.duration === 1 && instantBytes !== undefined;
      const { size, duration } = isWhole ? { size: Math.round(count * instantBytes), duration: count } : sample;
      if (at < this.input.start || at >= limit || size > MAX_HELD_BYTES) return;
      const data = await this.input.read(at, size);
      // A damaged index may list the same bytes without end.
      this.bytesRead += data.length + 1;
      if (data.length > 0) this.furthest = Math.max(this.furthest, at + data.length);
      if (this.bytesRead > MAX_READS_OF_A_BYTE * this.furthest || (data.length < size && !isWhole)) return;
      const start = (own.time + shift) / ticksPerSecond + offset;
      this.sink.packet({ track, time: start, duration: duration / ticksPerSecond, afterLoss: false, data });
      at += size;
      own.time += duration;
      if (isWhole) return;
    }
  }
}
