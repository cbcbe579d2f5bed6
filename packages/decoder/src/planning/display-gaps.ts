import { MAX_COUNTED_RUN, MAX_TIMED_RUN, type Allowance } from '../timeline/allowance.js';
import type { Cadence } from '../timeline/cadence.js';
import { isLost, maxFrameNumOf } from '../timeline/coded.js';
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
/** An IDR picture up to this many frames early, in a period at least this long, is more likely loss than a new scene. */
const MAX_TAIL = 3;
const MIN_PERIOD = 8;
/** From this pic_struct on (table D-1), a picture is shown for longer than a frame. */
const FIRST_REPEATING_PIC_STRUCT = 5;

/** Finds frames that were lost without a trace in frame_num: those that no picture refers to, or the last before an IDR. */
export class DisplayGaps {
  /** The transport has reported a loss, or a reference frame was missing. */
  hasShownLoss = false;
  private sinceLoss = Infinity;
  private checked = false;
  /** A gap in order counts needs other signs of loss: the transport would report one, or the coding explains it. */
  private gapsAreInnocent = false;
  private repeatsPictures = false;
  private maxFrameNum = 0;
  /** The time at which this epoch began, the length of the longest before it, and the frames missing from the last. */
  private epochStart = 0;
  private longestEpoch = 0;
  private missingTail = 0;

  constructor(
    private readonly cadence: Cadence,
    private readonly allowance: Allowance,
  ) {}

  observe(frame: OrderedFrame): void {
    const { arrival, units } = frame;
    this.sinceLoss = arrival.discontinuity ? Infinity : arrival.afterLoss ? 0 : this.sinceLoss + 1;
    const { sps } = units[0].header;
    this.checked = arrival.checked;
    this.repeatsPictures ||= (arrival.picStruct ?? 0) >= FIRST_REPEATING_PIC_STRUCT;
    this.gapsAreInnocent = arrival.checked || sps.gapsAllowed || sps.poc.type === 2 || this.repeatsPictures;
    this.hasShownLoss ||= arrival.afterLoss || isLost(frame);
    this.maxFrameNum = maxFrameNumOf(units[0].header);
  }

  /** The time for the frame that starts an epoch, leaving room for any lost at the end of the one before. */
  startEpoch(last: Place | undefined, next: Pick<Place, 'pts'>): number {
    if (!last) return 0;
    const { step } = this.cadence.pocStep();
    const length = Math.round((last.time - this.epochStart) / step);
    // Without a clock, the only sign is a damaged stream's IDR picture that comes just before its time.
    const early = this.longestEpoch - length;
    const cutShort = !this.checked && this.hasShownLoss && early > 0 && early <= MAX_TAIL && length >= MIN_PERIOD;
    this.missingTail = this.missingByClock(last, next) ?? (cutShort ? early : 0);
    this.longestEpoch = Math.max(this.longestEpoch, length);
    this.epochStart = last.time + (1 + this.missingTail) * step;
    return this.epochStart;
  }

  /** How many frames the timestamps say are missing, if they can be believed. */
  private missingByClock(previous: Place, next: Pick<Place, 'pts'>): number | undefined {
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
    if (next.startsEpoch) return allowance.spend(this.missingTail, MAX_TAIL) ? this.missingTail : 0;
    if (!cadence.hasNonReferences || (this.gapsAreInnocent && !this.hasShownLoss)) return 0;
    if (next.time - previous.time <= (cadence.hasOddPocs ? 1 : 2)) return 0;
    const { step, regular } = cadence.pocStep();
    const missing = Math.round((next.time - previous.time) / step) - 1;
    const plausible = regular && missing > 0 && missing <= cadence.longestBRun + RUN_MARGIN;
    return plausible && allowance.spend(missing, MAX_COUNTED_RUN) ? missing : 0;
  }
}
