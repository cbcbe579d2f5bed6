// Sound that cannot be read a second time waits on disk until the video is encoded.
import {
  ByteReader,
  DEFAULT_FRAME_RATE,
  HOLD,
  viewOf,
  type SoundListener,
  type SoundPacket,
  type SoundTrack,
} from '@framemend/io';
import { openInputFile } from '@framemend/io/node';
import { matroskaPacket, matroskaSoundHeader } from '../raw-matroska.js';
import { Placement, type Era, type ToOutput } from '../sound/placement.js';
import { TsSoundWriter } from '../ts-writer.js';
import { Spool } from './spool.js';
import type { TimedFrame } from './options.js';

const MAX_TRACKS = 16;
/** A packet in a spool begins with its time, duration, length and whether it follows a loss, as doubles. */
const RECORD_FIELDS = 4;
const RECORD_BYTES = 8 * RECORD_FIELDS;
/** Sound that pauses for longer than this many seconds is not taken to run on. */
const MAX_PAUSE = 2;
const KEPT_SPANS = 64;

/** A file of one track, whose times are those of the output. */
export interface SoundFile {
  readonly path: string;
  readonly demuxer: 'matroska' | 'mpegts';
  readonly hasGaps: boolean;
  readonly notForMp4: boolean;
}

interface Recorded {
  readonly track: SoundTrack;
  readonly spool: Spool;
  /** The latest stretches without a pause, on the input's clock. */
  readonly spans: { readonly start: number; end: number }[];
}

async function* packetsIn({ track, spool }: Recorded): AsyncGenerator<SoundPacket> {
  spool.flush();
  const file = openInputFile(spool.path);
  const reader = new ByteReader(file.bytes);
  try {
    for (let record; (record = await reader.read(RECORD_BYTES)).length === RECORD_BYTES;) {
      const view = viewOf(record);
      const [time, duration, length, lost] = Array.from({ length: RECORD_FIELDS }, (_, at) => view.getFloat64(8 * at));
      yield { track, time, duration: duration || undefined, afterLoss: lost > 0, data: await reader.read(length) };
    }
  } finally {
    file.close();
  }
}

export class SoundRecorder implements SoundListener {
  private readonly tracks = new Map<string, Recorded>();
  private readonly eras: Era[] = [];
  private copy: Spool | undefined;
  private stopped = false;

  /** `reserve` gives the path of a new scratch file for the output `target`. */
  constructor(
    readonly hasFile: boolean,
    private readonly reserve: () => string,
    private readonly target: string,
  ) {}

  packet({ track, time, duration = 0, afterLoss, data }: SoundPacket): void {
    if (this.stopped || (!this.tracks.has(track.key) && this.tracks.size >= MAX_TRACKS)) return;
    const recorded = this.tracks.get(track.key) ?? { track, spool: this.newSpool(), spans: [] };
    const { spool, spans } = recorded;
    this.tracks.set(track.key, recorded);
    const record = new Uint8Array(RECORD_BYTES);
    [time, duration, data.length, Number(afterLoss)].forEach((value, at) => viewOf(record).setFloat64(8 * at, value));
    spool.write(record);
    spool.write(data);
    const span = spans.at(-1);
    if (span && Math.abs(time - span.end) < MAX_PAUSE) span.end = time;
    else if (spans.push({ start: time, end: time }) > KEPT_SPANS) spans.shift();
  }

  /** Notes a frame that has gone into the output. */
  frame({ pts, clockOffset: offset = 0, format: { frameRate = DEFAULT_FRAME_RATE } }: TimedFrame): void {
    if (pts === undefined) return;
    const [start, era] = [pts - offset, this.eras.at(-1)];
    const end = start + frameRate.denominator / frameRate.numerator;
    if (era?.offset === offset) era.end = end;
    else this.eras.push({ start, end, offset });
  }

  bytes(chunk: Uint8Array): void {
    if (!this.stopped) (this.copy ??= this.newSpool()).write(chunk);
  }

  /** The input is one whose bytes are being copied. */
  get isCopying(): boolean {
    return this.copy !== undefined;
  }

  /** Whether sound has run on from one frame's time to a much later one's, but for the part that may still be held. */
  fills(from: number, to: number): boolean {
    const offset = this.eras.at(-1)?.offset ?? 0;
    return [...this.tracks.values()].some(({ spans }) =>
      spans.some(
        ({ start, end }) => start + offset < from + MAX_PAUSE && end + offset > Math.max(from, to - HOLD - MAX_PAUSE),
      ),
    );
  }

  /** Ignores what follows, and so leaves no new files. */
  stop(): void {
    this.stopped = true;
  }

  /** The path of the input's copy, if one was made. */
  finishCopy(): string | undefined {
    this.copy?.flush();
    return this.copy?.path;
  }

  /** Writes the tracks that have any sound within the output. */
  async finishTracks(toOutput: ToOutput): Promise<SoundFile[]> {
    const files: SoundFile[] = [];
    for (const recorded of this.tracks.values()) {
      const file = await this.writeTrack(recorded, toOutput);
      if (file) files.push(file);
    }
    return files;
  }

  private async writeTrack(recorded: Recorded, toOutput: ToOutput): Promise<SoundFile | undefined> {
    const { format } = recorded.track;
    const isTs = 'streamType' in format;
    const writer = isTs
      ? new TsSoundWriter(format)
      : { header: () => matroskaSoundHeader(format), packet: matroskaPacket };
    let file: Spool | undefined;
    const placement = new Placement(this.eras, toOutput, (data, time) => {
      if (!file) (file = this.newSpool()).write(writer.header());
      file.write(writer.packet(data, time));
    });
    for await (const packet of packetsIn(recorded)) placement.push(packet);
    placement.end();
    file?.flush();
    const notForMp4 = !isTs && format.notForMp4 === true;
    return file && { path: file.path, demuxer: isTs ? 'mpegts' : 'matroska', hasGaps: placement.hasGaps, notForMp4 };
  }

  private newSpool(): Spool {
    return new Spool(this.reserve(), this.target);
  }
}
