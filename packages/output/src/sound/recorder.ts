// Sound and subtitles wait until the video is complete. Only then is it known which tracks there are, and where they go.
import { DEFAULT_FRAME_RATE, HOLD, type SoundListener, type SoundPacket, type SoundTrack } from '@framemend/io';
import type { FrameTiming } from '../input.js';
import { Spool } from '../spool.js';
import type { Scratch } from '../storage.js';
import type { Era } from './placement.js';

const MAX_TRACKS = 64;
/** Sound that pauses for longer than this many seconds is not taken to run on. */
const MAX_PAUSE = 2;
const KEPT_SPANS = 64;

export interface RecordedTrack {
  readonly track: SoundTrack;
  readonly spool: Spool;
}

interface Recording extends RecordedTrack {
  /** The latest stretches without a pause, on the input's clock. */
  readonly spans: { readonly start: number; end: number }[];
}

export class SoundRecorder<Store extends Scratch = Scratch> implements SoundListener {
  readonly hasFile: boolean;
  readonly wantsEveryTrack: boolean;
  readonly eras: Era[] = [];
  /** The input's bytes, if it has a container whose sound only FFmpeg reads. */
  copy: Store | undefined;
  date: Date | undefined;
  private readonly recordings = new Map<string, Recording>();
  private stopped = false;
  private failure: Error | undefined;

  constructor(
    private readonly createScratch: () => Store,
    { hasFile = false, wantsEveryTrack = false }: Partial<Pick<SoundListener, 'hasFile' | 'wantsEveryTrack'>> = {},
  ) {
    this.hasFile = hasFile;
    this.wantsEveryTrack = wantsEveryTrack;
  }

  /** In the input's order. */
  get tracks(): RecordedTrack[] {
    return [...this.recordings.values()].sort((a, b) => (a.track.place ?? 0) - (b.track.place ?? 0));
  }

  packet(packet: SoundPacket): void {
    this.keep(() => this.record(packet));
  }

  dated(date: Date): void {
    this.date ??= date;
  }

  /** Notes a frame that has gone into the output. */
  frame({ pts, clockOffset: offset = 0, format: { frameRate = DEFAULT_FRAME_RATE } }: FrameTiming): void {
    this.check();
    if (pts === undefined) return;
    const [start, era] = [pts - offset, this.eras.at(-1)];
    const end = start + frameRate.denominator / frameRate.numerator;
    if (era?.offset === offset) era.end = end;
    else this.eras.push({ start, end, offset });
  }

  bytes(chunk: Uint8Array): void {
    this.keep(() => (this.copy ??= this.createScratch()).append(chunk));
  }

  /** Whether sound has run on from one frame's time to a much later one's, but for the part that may still be held. */
  fills(from: number, to: number): boolean {
    const offset = this.eras.at(-1)?.offset ?? 0;
    return [...this.recordings.values()].some(({ spans }) =>
      spans.some(
        ({ start, end }) => start + offset < from + MAX_PAUSE && end + offset > Math.max(from, to - HOLD - MAX_PAUSE),
      ),
    );
  }

  /** Ignores what follows, and so leaves no new files. */
  stop(): void {
    this.stopped = true;
  }

  /** Throws if something could not be kept. */
  check(): void {
    if (this.failure) throw this.failure;
  }

  private record(packet: SoundPacket): void {
    const { track, time } = packet;
    const { recordings } = this;
    if (!recordings.has(track.key) && recordings.size >= MAX_TRACKS) return;
    const recording = recordings.get(track.key) ?? { track, spool: new Spool(this.createScratch()), spans: [] };
    const { spool, spans } = recording;
    recordings.set(track.key, recording);
    spool.add(packet);
    const span = spans.at(-1);
    if (span && Math.abs(time - span.end) < MAX_PAUSE) span.end = time;
    else if (spans.push({ start: time, end: time }) > KEPT_SPANS) spans.shift();
  }

  /** A reader would take a full disk for damage in its input, so the failure waits for `check`. */
  private keep(store: () => void): void {
    try {
      if (!this.stopped && !this.failure) store();
    } catch (error) {
      this.failure = error as Error;
    }
  }
}
