export const TICKS_PER_SECOND = 90_000;

/** A step of more seconds than this, forward or back, is a new clock rather than a pause. */
export const MAX_CLOCK_STEP = 10;

/** A step in decoding time this many times the last one may hide a picture. */
export const LONG_STEP = 1.5;

/** Turns the 90 kHz timestamps of MPEG and RTP, which wrap, into seconds that do not. */
export class Clock {
  private last: number | undefined;
  private readonly period: number;

  constructor(bits: number) {
    this.period = 2 ** bits;
  }

  seconds(ticks: number): number {
    const wraps = Math.round(((this.last ?? ticks) - ticks) / this.period);
    this.last = ticks + wraps * this.period;
    return this.last / TICKS_PER_SECOND;
  }
}
