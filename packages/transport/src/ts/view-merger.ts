import type { NalUnit } from '@framemend/bitstream-model';
import { LONG_STEP } from '@framemend/io';
import { MAX_HELD_BYTES } from '../limits.js';

/** How far, in seconds, one view may run ahead before it stops waiting for the other. */
const MAX_LEAD = 1;
const MAX_WAITING_UNITS = 1 << 14;
/** Decoding times closer than this, in seconds, are those of one access unit. */
const SAME_TIME = 0.002;

class Queue {
  readonly entries: { unit: NalUnit; dts: number }[] = [];
  /** The latest decoding time; units without one of their own share it. */
  dts = -Infinity;
  complete = false;
  private bytes = 0;
  /** The time between the last two pictures that had no hole between them. */
  private step = Infinity;
  /** The units since the last hole, until the next PES header shows which picture they belong to. */
  private adrift: NalUnit[] = [];
  private cut = false;

  add(units: readonly NalUnit[], final: boolean): void {
    for (const unit of units) {
      if (unit.dts !== undefined) this.advance(unit.dts, Boolean(unit.packetsLost));
      else if (unit.packetsLost) this.crossHole();
      if (unit.dts === undefined && (unit.packetsLost || this.adrift.length > 0)) this.adrift.push(unit);
      else this.entries.push({ unit, dts: this.dts });
      this.bytes += unit.data.length;
      this.cut = unit.truncated ?? false;
    }
    if (final || this.bytes > MAX_HELD_BYTES || this.adrift.length > MAX_WAITING_UNITS) this.settle();
  }

  /** A hole that cut no unit began where a PES packet ended, so what follows is at least the next picture. */
  private crossHole(): void {
    this.settle();
    if (!this.cut && this.step < MAX_LEAD) this.dts += this.step;
  }

  /** What lies between a hole and a header is the end of the picture before that header. */
  private advance(dts: number, afterHole: boolean): void {
    const step = dts - this.dts;
    if (this.adrift.length === 0 && !afterHole && step > 0) this.step = step;
    else if (step > LONG_STEP * this.step) this.dts = dts - this.step;
    this.settle();
    this.dts = dts;
  }

  private settle(): void {
    for (const unit of this.adrift.splice(0)) this.entries.push({ unit, dts: this.dts });
  }

  shift(): { unit: NalUnit; dts: number } {
    this.bytes -= this.entries[0].unit.data.length;
    return this.entries.shift()!;
  }

  get overdue(): boolean {
    const { entries } = this;
    if (entries.length === 0) return false;
    return this.dts - entries[0].dts > MAX_LEAD || this.bytes > MAX_HELD_BYTES || entries.length > MAX_WAITING_UNITS;
  }
}

/** Rebuilds the access units of MVC whose second view has a PID of its own: by decoding time, the base view first. */
export class ViewMerger {
  private readonly base = new Queue();
  private readonly second = new Queue();
  private dts = -Infinity;

  /**
   * The units whose place is now certain; all of them if `final`. `complete` says of each view that no more of its
   * latest picture is to come.
   */
  merge(base: readonly NalUnit[], second: readonly NalUnit[], final: boolean, complete: readonly boolean[]): NalUnit[] {
    [this.base.complete, this.second.complete] = complete;
    this.base.add(base, final);
    this.second.add(second, final);
    const merged: NalUnit[] = [];
    for (let queue = this.next(final); queue; queue = this.next(final)) {
      const { unit, dts } = queue.shift();
      this.dts = dts;
      // The base view has already announced a new clock.
      merged.push(queue === this.second && unit.discontinuity ? { ...unit, discontinuity: false } : unit);
    }
    return merged;
  }

  /** Whether the other view, which has nothing waiting, has brought all that goes before the first unit of `queue`. */
  private isDue(queue: Queue): boolean {
    const { base, second } = this;
    const [{ dts }] = queue.entries;
    if (queue === second) return base.complete && Math.abs(base.dts - dts) <= SAME_TIME;
    return second.complete && (dts === this.dts || Math.abs(second.dts - this.dts) <= SAME_TIME);
  }

  private next(final: boolean): Queue | undefined {
    const waiting = [this.base, this.second].filter(({ entries }) => entries.length > 0);
    if (waiting.length < 2) return waiting.find((queue) => final || queue.overdue || this.isDue(queue));
    // After the clock has jumped back, what is left of the old time goes first.
    const [base, second] = waiting.map(({ entries: [{ dts, unit }] }) =>
      unit.discontinuity && dts < this.dts ? Infinity : dts,
    );
    return base <= second + SAME_TIME || this.base.entries[0].dts === this.dts ? this.base : this.second;
  }
}
