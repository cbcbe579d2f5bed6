import type { Fragment, FragmentRun } from './fragment.js';

/** Where sequence numbers say nothing, a jump in time is a lost fragment if it is this share of the last one. */
const TELLING_JUMP = 0.5;

/**
 * Follows the decoding time of one track through the fragments, and tells a lost fragment from a pause. A jump in
 * time is a pause where the sequence numbers run on and the file is sound. Numbers alone say little: they need only
 * rise, and what they skip may have held another track.
 */
export class FragmentClock {
  /** How many fragments held the track, and how many are known to be lost. */
  private seen = 0;
  private lost = 0;
  private sequence: number | undefined;
  /** What has happened since the last run of the track. */
  private skipped = 0;
  private damaged = false;
  private unnumbered: boolean;
  private rejoining = false;
  private hasOtherFragments = false;
  private last: { count: number; duration: number };
  /** Added to the times of an appended recording, and to loose ones, which only serve to measure a loss. */
  private offset = 0;

  /** The `count` samples of the index, which end at `time`, are like a fragment without a number. */
  constructor(
    private time: number,
    count: number,
  ) {
    this.last = { count, duration: time };
    this.unnumbered = count > 0;
  }

  /** Says that something could not be read. */
  noteDamage(): void {
    this.damaged = true;
  }

  /** Says that another index follows, and how its times relate to the last one's. */
  restart(convert: (time: number) => number): void {
    this.time = convert(this.time);
    this.rejoining = true;
  }

  /** Takes the next fragment, and returns the time of each of its `runs` and how many samples were lost before them. */
  place({ sequence, looseTimes }: Fragment, runs: readonly FragmentRun[]): { times: number[]; missing: number } {
    if (this.sequence !== undefined && sequence > this.sequence) this.skipped += sequence - this.sequence - 1;
    this.unnumbered ||= this.sequence !== undefined && sequence <= this.sequence;
    this.sequence = sequence;
    this.hasOtherFragments ||= runs.length === 0;
    if (runs.length === 0) return { times: [], missing: 0 };

    const stated = runs[0].time;
    // With a new index and new numbers, it is another recording, and follows at once.
    const isAppended = this.rejoining && this.unnumbered;
    const followsOn = isAppended || (looseTimes && !this.damaged && this.skipped === 0);
    if (followsOn && stated !== undefined) this.offset = this.time - stated;
    const guessed = this.hasOtherFragments ? 0 : this.skipped * this.last.duration;
    const jump = stated === undefined ? guessed : stated + this.offset - this.time;
    const missing = this.samplesLostIn(jump);
    this.time += jump;
    const times = runs.map(({ time, duration }) => {
      const start = time === undefined ? this.time : time + this.offset;
      this.time = start + duration;
      return start;
    });
    this.last = { count: runs.reduce((sum, { count }) => sum + count, 0), duration: this.time - times[0] };
    this.seen++;
    this.lost += missing > 0 ? Math.max(1, this.skipped) : 0;
    this.skipped = 0;
    this.damaged = this.unnumbered = this.rejoining = false;
    return { times, missing };
  }

  /** About how many samples went unnoticed, if the file had `listed` fragments with the track. */
  samplesBeyond(listed: number): number {
    return Math.max(0, listed - this.seen - this.lost) * this.last.count;
  }

  /** It is an estimate where the frame rate varies. */
  private samplesLostIn(jump: number): number {
    const { count, duration } = this.last;
    const isLoss = this.damaged || this.skipped > 0 || (this.unnumbered && jump >= TELLING_JUMP * duration);
    return isLoss && duration > 0 ? Math.max(0, Math.round((jump * count) / duration)) : 0;
  }
}
