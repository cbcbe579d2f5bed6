import type { NalUnit } from '@framemend/bitstream-model';
import { MAX_HELD_BYTES } from '../limits.js';

/** How far, in seconds, one view may run ahead before it stops waiting for the other. */
const MAX_LEAD = 1;
const MAX_WAITING_UNITS = 1 << 14;

class Queue {
  readonly entries: { unit: NalUnit; dts: number }[] = [];
  /** The latest decoding time; units without one of their own share it. */
  dts = -Infinity;
  private bytes = 0;

  add(units: readonly NalUnit[]): void {
    for (const unit of units) {
      this.dts = unit.dts ?? this.dts;
      this.entries.push({ unit, dts: this.dts });
      this.bytes += unit.data.length;
    }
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

  /** The units whose place is now certain; all of them if `final`. */
  merge(base: readonly NalUnit[], second: readonly NalUnit[], final: boolean): NalUnit[] {
    this.base.add(base);
    this.second.add(second);
    const merged: NalUnit[] = [];
    for (let queue = this.next(final); queue; queue = this.next(final)) {
      const { unit, dts } = queue.shift();
      this.dts = dts;
      // The base view has already announced a new clock.
      merged.push(queue === this.second && unit.discontinuity ? { ...unit, discontinuity: false } : unit);
    }
    return merged;
  }

  private next(final: boolean): Queue | undefined {
    const waiting = [this.base, this.second].filter(({ entries }) => entries.length > 0);
    if (waiting.length < 2) return waiting.find((queue) => final || queue.overdue);
    // After the clock has jumped back, what is left of the old time goes first.
    const [base, second] = waiting.map(({ entries: [{ dts, unit }] }) =>
      unit.discontinuity && dts < this.dts ? Infinity : dts,
    );
    return base <= second || this.base.entries[0].dts === this.dts ? this.base : this.second;
  }
}
