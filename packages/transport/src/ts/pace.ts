import { LONG_STEP, MAX_CLOCK_STEP, type Clock } from '@framemend/io';
import type { Stamp } from '../unit-splitter.js';
import type { PesHeader } from './pes.js';

/** Without a DTS field, the times of reordered pictures step back by less than this many seconds. */
const MAX_REORDERING = 1;

/**
 * How a decoding time follows the last.
 * - `unknown`: there is no earlier step to compare with.
 * - `usual`: by about as much as that one followed its own.
 * - `long`: by enough to hide a picture.
 * - `far`: by more than a pause is taken to last.
 * - `back`: it is earlier.
 */
export type Step = 'unknown' | 'usual' | 'long' | 'far' | 'back';

/** Follows the decoding times of one PID. All are in seconds. */
export class Pace {
  private dts: number | undefined;
  private step: number | undefined;

  constructor(private readonly clock: Clock) {}

  /** When the next picture is expected. */
  get due(): number | undefined {
    return this.dts === undefined ? undefined : this.dts + (this.step ?? 0);
  }

  stampOf({ pts, dts }: PesHeader): Required<Stamp> | undefined {
    if (pts === undefined || dts === undefined) return undefined;
    return { pts: this.clock.seconds(pts), dts: this.clock.seconds(dts) };
  }

  stepTo({ pts, dts }: Required<Stamp>): Step {
    if (this.dts === undefined) return 'unknown';
    const step = dts - this.dts;
    if (step < (dts === pts ? -MAX_REORDERING : 0)) return 'back';
    if (step > MAX_CLOCK_STEP) return 'far';
    if (this.step === undefined) return 'unknown';
    return step > LONG_STEP * this.step ? 'long' : 'usual';
  }

  repeats({ dts }: Required<Stamp>): boolean {
    return dts === this.dts;
  }

  advance({ dts }: Required<Stamp>): void {
    if (this.dts !== undefined && dts > this.dts) this.step = dts - this.dts;
    this.dts = dts;
  }

  /** The step across a hole says nothing more than the hole does. */
  forgetStep(): void {
    this.step = undefined;
  }
}
