import type { Cadence } from '../timeline/cadence.js';

/** What is known of a frame's time, in seconds. */
export interface Timed {
  /** Its stamp, on the clock of its `era`. */
  readonly pts?: number;
  readonly era: number;
  readonly duration: number;
}

/**
 * A new era that overlaps the last by more than this many seconds is put after it. Less is caught up by showing frames
 * briefly. FFmpeg draws the same line for the sound, so the two stay together.
 */
const MAX_OVERLAP = 0.1;
/** The time for which a frame is shown while the clock catches up. Matroska counts in milliseconds. */
const BRIEFEST = 0.002;

/** Gives the frames, in display order, times on one clock that only runs forward. */
export class OutputClock {
  /** The last frame on the input's clock: by its stamp or, if that is `estimated`, by an earlier one. */
  reading: { readonly pts: number; readonly era: number; readonly estimated: boolean } | undefined;
  /** What is added to the input's clock, for the steps back that it has taken. */
  offset = 0;
  /** The last frame's time as it was given out. Before the first stamp it counts from zero. */
  private last: { readonly time: number; readonly duration: number } | undefined;

  constructor(private readonly cadence: Cadence) {}

  /** Undefined while the input has shown no clock, and its frames all last equally long. */
  next({ pts, era, duration }: Timed): number | undefined {
    const { reading, last } = this;
    const due = reading && reading.pts + last!.duration;
    if (pts !== undefined && era >= (reading?.era ?? 0)) {
      if (reading && era > reading.era && due! - pts > MAX_OVERLAP) this.offset += due! - pts;
      this.reading = { pts, era, estimated: false };
    } else if (reading) {
      this.reading = { pts: due!, era: reading.era, estimated: true };
    }
    let time = this.reading ? this.reading.pts + this.offset : last ? last.time + last.duration : 0;
    if (reading && time <= last!.time) time = last!.time + BRIEFEST;
    this.last = { time, duration };
    return this.reading || (this.cadence.repeatsFields && !this.cadence.clock()) ? time : undefined;
  }
}
