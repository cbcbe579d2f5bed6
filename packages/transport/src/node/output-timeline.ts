import type { VideoFormat } from '@framemend/bitstream-model';
import { DEFAULT_FRAME_RATE } from '../raw-writer.js';

/** Frames closer than this, in seconds, would share a timestamp in Matroska. */
const LEAST_STEP = 0.001;
/** A step back of more seconds than this is a new clock, not one frame out of place. */
const MAX_STEP_BACK = 1;

/** Turns the input's times into ones that start at zero and only rise. */
export class Timeline {
  private last: number | undefined;
  /** The input's time at our zero. */
  private origin: number | undefined;

  /** A step forward of more than `maxStep` seconds is closed up. */
  constructor(private readonly maxStep: number) {}

  next(pts: number | undefined, { frameRate = DEFAULT_FRAME_RATE }: VideoFormat): number {
    const regular = this.last === undefined ? 0 : this.last + frameRate.denominator / frameRate.numerator;
    if (pts === undefined) return (this.last = regular);
    const ahead = pts - (this.origin ?? Infinity) - regular;
    if (this.origin === undefined || ahead > this.maxStep || ahead < -MAX_STEP_BACK) this.origin = pts - regular;
    return (this.last = Math.max(pts - this.origin, this.last === undefined ? 0 : this.last + LEAST_STEP));
  }
}
