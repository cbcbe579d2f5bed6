import type { NalUnit } from '@framemend/bitstream-model';
import { FramePace } from './frame-pace.js';

function shifted(unit: NalUnit, shift: number): NalUnit {
  const { pts, dts } = unit;
  if (shift === 0 || pts === undefined) return unit;
  return { ...unit, pts: pts + shift, dts: dts === undefined ? undefined : dts + shift };
}

/** Puts the sessions of one stream on one clock, with the time between them as an outage. All is in seconds. */
export class Splice {
  /** What is added to the times of this session. It is unknown until one has come. */
  shift: number | undefined = 0;
  /** The time of the first picture after the last outage. */
  start = -Infinity;
  private readonly pace = new FramePace();
  /** How long no video came before this session. */
  private gap = 0;

  /** The time of the picture that is shown last. */
  get latest(): number | undefined {
    return this.pace.latest;
  }

  /** Notes that a session begins whose video first came `gap` after the last of the one before. */
  resume(gap: number): void {
    if (this.pace.latest === undefined) return;
    this.gap = gap + (this.shift === undefined ? this.gap : 0);
    this.shift = undefined;
  }

  pass(unit: NalUnit): NalUnit {
    if (unit.pts === undefined) return unit;
    const { pace } = this;
    if (this.shift === undefined) {
      const frames = Math.max(Math.round(this.gap / pace.duration), 1);
      this.start = pace.latest! + frames * pace.duration;
      this.shift = this.start - unit.pts;
      // How many packets were missed is unknown, so only the clock can say how many pictures were.
      return { ...this.pass(unit), packetsLost: Math.max(frames - 1, 1), discontinuity: undefined };
    }
    if (unit.discontinuity) pace.restart();
    pace.add(unit.pts + this.shift);
    return shifted(unit, this.shift);
  }

  /** A unit as `pass` will give it, if that is known yet. */
  peek(unit: NalUnit | undefined): NalUnit | undefined {
    return unit && this.shift !== undefined ? shifted(unit, this.shift) : undefined;
  }
}
