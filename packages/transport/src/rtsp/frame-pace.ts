import { DEFAULT_FRAME_RATE } from '@framemend/io';
import { median } from '../median.js';

/** Enough stamps for those that are reordered to be a small share. */
const KEPT_STAMPS = 32;

/** Follows the times of pictures, which come in decoding order. All is in seconds. */
export class FramePace {
  private stamps: number[] = [];

  /** The time of the picture that is shown last. */
  get latest(): number | undefined {
    return this.stamps.length > 0 ? Math.max(...this.stamps) : undefined;
  }

  /** The usual time from one picture to the next. */
  get duration(): number {
    const sorted = this.stamps.toSorted((a, b) => a - b);
    const steps = sorted.slice(1).map((time, index) => time - sorted[index]);
    return median(steps) ?? DEFAULT_FRAME_RATE.denominator / DEFAULT_FRAME_RATE.numerator;
  }

  add(pts: number): void {
    if (!this.stamps.includes(pts) && this.stamps.push(pts) > KEPT_STAMPS) this.stamps.shift();
  }

  /** Notes that later times do not compare with those so far. */
  restart(): void {
    this.stamps = [];
  }
}
