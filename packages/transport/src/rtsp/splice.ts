import type { NalUnit } from '@framemend/bitstream-model';
import { FramePace } from '../frame-pace.js';

/** Puts the sessions of one stream on one clock, with the time between them as an outage. All is in seconds. */
export class Splice {
  /** What is added to the times of this session. It is unknown until one has come. */
  shift: number | undefined = 0;
  private readonly pace = new FramePace();
  /** How long no video came before this session. */
  private gap = 0;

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
      this.shift = pace.latest! + frames * pace.duration - unit.pts;
      // How many packets were missed is unknown, so only the clock can say how many pictures were.
      return { ...this.pass(unit), packetsLost: Math.max(frames - 1, 1), discontinuity: undefined };
    }
    const { shift } = this;
    const pts = unit.pts + shift;
    if (unit.discontinuity) pace.restart();
    pace.add(pts);
    return shift === 0 ? unit : { ...unit, pts, dts: unit.dts === undefined ? undefined : unit.dts + shift };
  }
}
