import type { Ratio } from '@framemend/bitstream-model';
import { B_SLICE } from '../../assembly/layout.js';
import { MAX_DPB_FRAMES } from '../syntax/profiles.js';
import { resetsMemory } from '../syntax/slice-header.js';
import type { CodedFrame } from './coded.js';
import { INITIAL_POC_STATE, countFrame } from './poc.js';

/** How many of the latest frames the figures rest on. */
const MEMORY = 64;
/** The share of frames that must follow each other by the usual step for a larger one to mean loss. */
const REGULAR_POC_SHARE = 0.6;
const STEADY_CLOCK_SHARE = 0.7;
/** How far, as a share of the usual interval, a steady clock's intervals may be from a multiple of it. */
const CLOCK_JITTER = 0.2;
const RATE_TOLERANCE = 0.0005;
const USUAL_POC_STEP = 2;

interface Seen {
  /** Frames compare by order count only within an epoch, and by time only within an era. */
  readonly epoch: number;
  readonly poc: number;
  readonly era: number;
  readonly pts?: number;
}

/** The positive differences between neighbours of the same group, smallest first. */
function intervals(values: readonly (readonly [group: number, value: number])[]): number[] {
  const sorted = values.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return sorted
    .flatMap(([group, value], i) => (i > 0 && sorted[i - 1][0] === group ? [value - sorted[i - 1][1]] : []))
    .filter((interval) => interval > 0)
    .sort((a, b) => a - b);
}

export const hasBSlices = ({ units }: CodedFrame): boolean =>
  units.some(({ views }) => views.some((picture) => picture?.slices.some(({ header }) => header.type === B_SLICE)));

export const startsEpoch = ({ units }: CodedFrame): boolean =>
  units[0].header.idr || units.some(({ header }) => resetsMemory(header));

/** The habits of a stream, learnt from the frames that arrive. They tell a loss from a gap that was coded so. */
export class Cadence {
  frames = 0;
  hasNonReferences = false;
  hasReferenceBs = false;
  /** The most B frames seen in a row. */
  longestBRun = 0;
  /** Every frame so far followed the one before by the smallest steps, so that none was reordered or skipped. */
  isPlain = true;
  hasOddPocs = false;
  /** The most I and P frames that have been decoded before a B frame and shown after it. */
  anchorsAhead = 1;
  private anchors: number[] = [];
  private bRun = 0;
  private readonly seen: Seen[] = [];
  private pocState = INITIAL_POC_STATE;

  add(frame: CodedFrame): void {
    const { isReference } = frame.units[0].header;
    const { pocs, state } = countFrame(this.pocState, frame);
    const last = this.seen.at(-1);
    const isB = hasBSlices(frame);
    this.pocState = state;
    this.frames++;
    this.hasNonReferences ||= !isReference;
    this.hasReferenceBs ||= isB && isReference;
    this.bRun = isB ? this.bRun + 1 : 0;
    this.longestBRun = Math.max(this.longestBRun, this.bRun);
    const epoch = (last?.epoch ?? 0) + Number(startsEpoch(frame));
    if (last?.epoch === epoch) {
      this.isPlain &&= pocs[0] > last.poc && pocs[0] <= last.poc + USUAL_POC_STEP;
      this.hasOddPocs ||= (pocs[0] - last.poc) % 2 !== 0;
    }
    const poc = frame.units[0].header.idr || !startsEpoch(frame) ? pocs[0] : 0;
    if (isB) this.anchorsAhead = Math.max(this.anchorsAhead, this.anchors.filter((anchor) => anchor > poc).length);
    else this.anchors = [...this.anchors.filter((anchor) => anchor < poc), poc].slice(-MAX_DPB_FRAMES);
    this.seen.push({ epoch, poc, era: (last?.era ?? 0) + Number(frame.arrival.discontinuity), pts: frame.arrival.pts });
    if (this.seen.length > MEMORY) this.seen.shift();
  }

  /** The usual difference in order count between frames, and whether the stream keeps to it. */
  pocStep(): { step: number; regular: boolean } {
    const steps = intervals(this.seen.map(({ epoch, poc }) => [epoch, poc]));
    const step = steps[steps.length >> 2] ?? USUAL_POC_STEP;
    const usual = steps.filter((other) => other === step).length;
    return { step, regular: usual >= REGULAR_POC_SHARE * steps.length && steps.every((other) => other % step === 0) };
  }

  /** The usual time between frames in seconds, and whether the stream keeps to it. */
  clock(): { duration: number; steady: boolean } | undefined {
    const times = intervals(this.seen.flatMap(({ era, pts }) => (pts === undefined ? [] : [[era, pts] as const])));
    if (times.length === 0) return undefined;
    const typical = times[(times.length - 1) >> 1];
    const usual = times.filter((time) => Math.abs(time / typical - 1) < CLOCK_JITTER);
    const duration = usual.reduce((sum, time) => sum + time) / usual.length;
    return { duration, steady: usual.length >= STEADY_CLOCK_SHARE * times.length };
  }

  /** Frames a second by the timestamps, as a whole number or one of the 1000/1001 rates where that fits. */
  frameRate(): Ratio | undefined {
    const duration = this.clock()?.duration;
    if (!duration) return undefined;
    const whole = Math.round(1 / duration);
    const candidates = [
      { numerator: whole, denominator: 1 },
      { numerator: 1000 * whole, denominator: 1001 },
    ];
    const fits = ({ numerator, denominator }: Ratio): boolean =>
      Math.abs((duration * numerator) / denominator - 1) < RATE_TOLERANCE;
    return candidates.find(fits) ?? { numerator: Math.max(Math.round(1000 / duration), 1), denominator: 1000 };
  }
}
