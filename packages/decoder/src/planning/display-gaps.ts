import { MAX_COUNTED_RUN, MAX_TIMED_RUN, type Allowance } from '../timeline/allowance.js';
import type { Cadence } from '../timeline/cadence.js';
import { maxFrameNumOf } from '../timeline/coded.js';
import type { OrderedFrame } from '../timeline/lost-references.js';

/** A frame's place in display order. */
export interface Place {
  readonly time: number;
  readonly pts?: number;
  /** The order count began again between the frame before and this one. */
  readonly startsEpoch: boolean;
}

/** A reported loss explains gaps in the timestamps for this many frames, which covers their reordering. */
const LOSS_MEMORY = 20;
/** A run of lost B frames may be this much longer than any run seen. */
const RUN_MARGIN = 2;

/** Finds frames that were lost without a trace in frame_num: those that no picture refers to, or the last before an IDR. */
export class DisplayGaps {
  private sinceLoss = Infinity;
  private checked = false;
  private hasShownLoss = false;
  private maxFrameNum = 0;

  constructor(
    private readonly cadence: Cadence,
    private readonly allowance: Allowance,
  ) {}

  observe({ arrival, units }: OrderedFrame): void {
    this.sinceLoss = arrival.discontinuity ? Infinity : arrival.afterLoss ? 0 : this.sinceLoss + 1;
    this.checked = arrival.checked;
    this.hasShownLoss ||= arrival.afterLoss || units[0].views.length === 0;
    this.maxFrameNum = maxFrameNumOf(units[0].header);
  }

  /** How many frames the timestamps say are missing, if they can be believed. */
  missingByClock(previous: Place, next: Pick<Place, 'pts'>): number | undefined {
    if (this.sinceLoss > LOSS_MEMORY || previous.pts === undefined || next.pts === undefined) return undefined;
    const clock = this.cadence.clock();
    const missing = clock?.steady ? Math.round((next.pts - previous.pts) / clock.duration) - 1 : -1;
    return missing >= 0 && missing <= MAX_TIMED_RUN ? missing : undefined;
  }

  /** How many frames to make between two that follow each other in display order. */
  between(previous: Place, next: Place): number {
    const { cadence, allowance } = this;
    const timed = this.missingByClock(previous, next);
    if (timed !== undefined) {
      // Where every frame is a reference, frame_num has counted all but whole turns of itself.
      const hidden = next.startsEpoch || cadence.hasNonReferences || timed >= this.maxFrameNum;
      return hidden && allowance.spend(timed, MAX_TIMED_RUN) ? timed : 0;
    }
    if (next.startsEpoch || !cadence.hasNonReferences || (this.checked && !this.hasShownLoss)) return 0;
    if (next.time - previous.time <= (cadence.hasOddPocs ? 1 : 2)) return 0;
    const { step, regular } = cadence.pocStep();
    const missing = Math.round((next.time - previous.time) / step) - 1;
    const plausible = regular && missing > 0 && missing <= cadence.longestBRun + RUN_MARGIN;
    return plausible && allowance.spend(missing, MAX_COUNTED_RUN) ? missing : 0;
  }
}
