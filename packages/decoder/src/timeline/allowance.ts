/** The longest run of lost frames that timestamps can vouch for, and that a jump in frame_num alone can. */
export const MAX_TIMED_RUN = 600;
export const MAX_COUNTED_RUN = 120;
/** Each frame that arrives pays for this many lost ones. */
const EARNED_PER_FRAME = 4;

/** Bounds how many frames are made up, so that a stream of wild jumps cannot multiply its length. */
export class Allowance {
  private frames = MAX_TIMED_RUN;

  earn(): void {
    this.frames = Math.min(this.frames + EARNED_PER_FRAME, MAX_TIMED_RUN);
  }

  /** Whether a run of `count` frames may be made. A longer one than `limit` is a cut in the stream, not a loss. */
  spend(count: number, limit: number): boolean {
    if (count > Math.min(limit, this.frames)) return false;
    this.frames -= count;
    return true;
  }
}
