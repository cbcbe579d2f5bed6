import type { Cadence } from '../timeline/cadence.js';
import type { DisplayGaps, Place } from './display-gaps.js';
import type { Frame } from './frame.js';
import type { Presentation } from './steps.js';

/** All views of one frame. */
export interface Instant extends Place {
  readonly frames: readonly Frame[];
  readonly presentation: Presentation;
  /** Its fields are concealed one by one. */
  readonly asFields: boolean;
  readonly startsPair?: boolean;
  /** Its number in decoding order. */
  readonly number: number;
}

export interface OutputActions {
  /** Plans a lost frame like `neighbour` at `time`. */
  makeLost(neighbour: Instant, time: number): Instant;
  show(instant: Instant, pts: number | undefined): void;
}

/** The frames put out last stay at hand for concealment. */
export const HISTORY = 2;
/** Annex C lets a frame wait for any number of others. In a damaged stream, a longer wait means a false order count. */
const MAX_WAIT = 48;
/** Until this many frames have had even order counts, an odd one may still come between two. */
const FRAMES_TO_RULE_OUT_ODD = 8;

/** Puts frames into display order (C.4.5.3), and fills the gaps that it finds there. */
export class OutputQueue {
  private waiting: Instant[] = [];
  private history: Instant[] = [];
  /** The last frame put out, with an estimated time if it had none. */
  last: Place | undefined;

  constructor(
    private readonly actions: OutputActions,
    private readonly gaps: DisplayGaps,
    private readonly cadence: Cadence,
  ) {}

  get frames(): Frame[] {
    return [...this.history, ...this.waiting].flatMap(({ frames }) => frames);
  }

  /** Whether the place at `time` is taken or past. */
  covers(time: number): boolean {
    return time <= (this.last?.time ?? -Infinity) || this.waiting.some((instant) => instant.time === time);
  }

  /** `depth` frames may wait for others that are shown before them. */
  add(instant: Instant, depth: number): void {
    const { waiting, cadence } = this;
    waiting.splice(waiting.findLastIndex(({ time }) => time <= instant.time) + 1, 0, instant);
    const smallestStep = cadence.hasOddPocs || cadence.frames < FRAMES_TO_RULE_OUT_ODD ? 1 : 2;
    const isNext = ({ time, startsEpoch }: Instant): boolean =>
      !startsEpoch && time - (this.last?.time ?? -Infinity) <= smallestStep;
    const overdue = (): boolean =>
      this.gaps.hasShownLoss && waiting.some(({ number }) => instant.number - number > MAX_WAIT);
    while (waiting.length > 0 && (waiting.length > depth || isNext(waiting[0]) || overdue())) this.showFirst();
  }

  flush(): void {
    while (this.waiting.length > 0) this.showFirst();
  }

  /** Frames of another size are of no use to what follows. */
  forget(): void {
    this.history = [];
  }

  private showFirst(): void {
    const next = this.waiting[0];
    const { last } = this;
    const missing = last ? this.gaps.between(last, next) : 0;
    for (let i = 1; last && i <= missing; i++) {
      this.show(this.actions.makeLost(next, last.time + ((next.time - last.time) * i) / (missing + 1)));
    }
    this.show(this.waiting.shift()!);
  }

  private show(instant: Instant): void {
    const previous = this.last?.pts;
    const pts = instant.pts ?? (previous === undefined ? undefined : previous + (this.cadence.clock()?.duration ?? 0));
    this.last = { time: instant.time, pts, startsEpoch: instant.startsEpoch };
    this.history = [...this.history, instant].slice(-HISTORY);
    this.actions.show(instant, pts);
  }
}
