import type { NalUnit } from '@framemend/bitstream-model';
import { MAX_HELD_BYTES } from '../limits.js';

/** Tables and sound are sent at least this often, in seconds, so that a gap in their counters has shown by then. */
const MAX_PID_INTERVAL = 1;

/**
 * A long step in decoding time is a pause, or a hole that the video's counter missed. The next packets of the other PIDs
 * tell which, so the units after the step are held back until they have come.
 */
export class LongSteps {
  /** The step in question: the time that it led to, and how many packets of video had come by then. */
  private open: { readonly dts: number; readonly packets: number } | undefined;
  /** The packets lost before the units with these times, which have not been taken yet. */
  private readonly holes = new Map<number | undefined, number>();
  private held: NalUnit[] = [];

  begin(dts: number, packets: number): void {
    this.open = { dts, packets };
  }

  /** Takes the step for a pause: at once, or if too much time has passed by `dts`. */
  dismiss(dts?: number): void {
    if (dts === undefined || (this.open && Math.abs(dts - this.open.dts) > MAX_PID_INTERVAL)) this.open = undefined;
  }

  /** Another PID shows a gap that began after `packets` of video. If the step lies in it, it was a hole of `lost` packets. */
  confirm(packets: number, lost: number): boolean {
    if (!this.open || packets >= this.open.packets) return false;
    this.holes.set(this.open.dts, lost);
    this.open = undefined;
    return true;
  }

  /** Those of the held units and of `fresh` that need not wait. */
  pass(fresh: NalUnit[]): NalUnit[] {
    const units = this.held.concat(fresh).map((unit) => this.marked(unit));
    const first = this.open ? units.findIndex(({ dts }) => dts === this.open!.dts) : -1;
    this.held = first < 0 ? [] : units.splice(first);
    if (this.held.reduce((sum, { data }) => sum + data.length, 0) <= MAX_HELD_BYTES) return units;
    this.dismiss();
    return units.concat(this.held.splice(0));
  }

  private marked(unit: NalUnit): NalUnit {
    const packetsLost = this.holes.get(unit.dts);
    return this.holes.delete(unit.dts) ? { ...unit, packetsLost, discontinuity: false } : unit;
  }
}
