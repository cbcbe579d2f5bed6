import type { VideoFormat } from '@framemend/bitstream-model';
import { DEFAULT_FRAME_RATE } from '@framemend/io';

/** Frames closer than this, in seconds, would share a timestamp in Matroska. */
const LEAST_STEP = 0.001;
/** A step back of more seconds than this is a new clock, not one frame out of place. */
const MAX_STEP_BACK = 1;

/** Turns the input's times into ones that start at zero and only rise. */
export class Timeline {
  private last: number | undefined;
  /** Between jumps that were closed up: the input's time at the first frame, and at our zero. */
  private readonly stretches: { readonly start: number; readonly origin: number }[] = [];

  /** A step forward of more than `maxStep` seconds is closed up, unless something else `fills` it. */
  constructor(
    private readonly maxStep: number,
    private readonly fills?: (from: number, to: number) => boolean,
  ) {}

  next(pts: number | undefined, { frameRate = DEFAULT_FRAME_RATE }: VideoFormat): number {
    const regular = this.last === undefined ? 0 : this.last + frameRate.denominator / frameRate.numerator;
    if (pts === undefined) return (this.last = regular);
    const ahead = pts - (this.stretches.at(-1)?.origin ?? Infinity) - regular;
    if (ahead < -MAX_STEP_BACK || (ahead > this.maxStep && !this.fills?.(pts - ahead, pts)))
      this.stretches.push({ start: pts, origin: pts - regular });
    const time = pts - this.stretches.at(-1)!.origin;
    return (this.last = Math.max(time, this.last === undefined ? 0 : this.last + LEAST_STEP));
  }

  /** Our time for any time of the input; undefined before the first frame, and within a jump that was closed up. */
  readonly timeOf = (pts: number): number | undefined => {
    const index = this.stretches.findLastIndex(({ start }) => start <= pts);
    if (index < 0) return undefined;
    const [time, next] = [pts - this.stretches[index].origin, this.stretches.at(index + 1)];
    return next && time >= next.start - next.origin ? undefined : time;
  };
}
