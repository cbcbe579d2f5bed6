export const TICKS_PER_SECOND = 90_000;

/** A step of more seconds than this, forward or back, is a new clock rather than a pause. */
export const MAX_CLOCK_STEP = 10;

/** A step in decoding time this many times the last one may hide a picture. */
export const LONG_STEP = 1.5;

/** Turns the 90 kHz timestamps of MPEG and RTP, which wrap, into seconds that do not. */
export class Clock {
  /** Unwrapped ticks: the last that came, and the last that lay near the one before it. */
  private last: number | undefined;
  private trusted: number | undefined;
  private readonly period: number;

  constructor(bits: number) {
    this.period = 2 ** bits;
  }

  seconds(ticks: number): number {
    // One wild timestamp must not move all later ones by a whole turn, however often it is read.
    const unwrapped = ticks + this.turnsBefore(ticks);
    const step = Math.abs(unwrapped - (this.last ?? unwrapped));
    if (this.trusted === undefined || (step > 0 && step < this.period / 4)) this.trusted = unwrapped;
    this.last = unwrapped;
    return unwrapped / TICKS_PER_SECOND;
  }

  /** The same for a timestamp of another stream on this clock, which must not move it. */
  nearest(ticks: number): number {
    return (ticks + this.turnsBefore(ticks)) / TICKS_PER_SECOND;
  }

  /** In ticks. */
  private turnsBefore(ticks: number): number {
    return this.period * Math.round(((this.trusted ?? ticks) - ticks) / this.period);
  }
}
