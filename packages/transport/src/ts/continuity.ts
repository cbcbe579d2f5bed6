import { counterGap, type TsPacket } from './packet.js';

/** The continuity counter has four bits, so it misses a loss of any multiple of this. */
export const COUNTER_PERIOD = 16;

const sameBytes = (a: Uint8Array | undefined, b: Uint8Array | undefined): boolean =>
  a !== undefined && a.length === b?.length && a.every((byte, index) => byte === b[index]);

/** Follows the continuity counter of one PID. */
export class Continuity {
  private counter: number | undefined;
  /** Some multiplexers never advance the counter. */
  private advances = false;
  /** The last payload under each counter value. A network repeats whole datagrams, not only single packets. */
  private readonly recent: (Uint8Array | undefined)[] = [];
  private surelyMissing = 0;
  private likelyMissing = 0;

  /** Notes that the whole multiplex has lost `packets`, of which about `share` were of this PID. */
  missing(packets: number, share: number): void {
    this.surelyMissing += packets;
    this.likelyMissing += packets * share;
  }

  /** Lets the counter jump. */
  reset(): void {
    this.counter = undefined;
  }

  /** How many packets are missing before this one, which has a payload. */
  check({ counter, payload, discontinuity }: TsPacket): number | 'duplicate' {
    let gap = this.counter === undefined ? 0 : counterGap(this.counter, counter);
    if (gap > 0 && sameBytes(payload, this.recent[counter])) return 'duplicate';
    if (this.counter !== undefined && counter !== this.counter) this.advances = true;
    if (discontinuity || !this.advances) gap = 0;
    else if (this.surelyMissing > 0) gap += COUNTER_PERIOD * this.hiddenPeriods(gap);
    this.counter = counter;
    this.recent[counter] = payload;
    this.surelyMissing = this.likelyMissing = 0;
    return gap;
  }

  private hiddenPeriods(gap: number): number {
    const likely = Math.round((this.likelyMissing - gap) / COUNTER_PERIOD);
    return Math.max(0, Math.min(likely, Math.floor((this.surelyMissing - gap) / COUNTER_PERIOD)));
  }
}
