import { FRAME } from '../../assembly/layout.js';
import { resetsMemory, type PictureHeader } from '../syntax/slice-header.js';
import { MAX_COUNTED_RUN, MAX_TIMED_RUN, type Allowance } from './allowance.js';
import { hasBSlices, startsEpoch, type Cadence } from './cadence.js';
import { centred, lostUnit, maxFrameNumOf, modulo, type CodedFrame } from './coded.js';
import { framesBeforeLostIdr } from './lost-idr.js';
import { placeLostReferences, type Follower } from './lost-order.js';
import { INITIAL_POC_STATE, countFrame, type Pocs } from './poc.js';

/** A frame with its order counts. */
export interface OrderedFrame extends CodedFrame {
  readonly pocs: Pocs;
}

/** Frames that are seen before the first is passed on, where the stream's habits are needed from the start. */
const FRAMES_FOR_POC_STEP = 24;
const FRAMES_FOR_CLOCK = 8;
const FRAMES_FOR_SECOND_VIEW = 8;
/** Frames after a loss that are searched for the places of the lost ones, at most. */
const MAX_FRAMES_AFTER = 20;
const RECENT_FRAMES = 40;
/** Groups of pictures are taken to be at most this much longer than any seen. */
const GROUP_MARGIN = 2;

const headerOf = (frame: CodedFrame): PictureHeader => frame.units[0].header;
const hasSecondView = ({ units }: CodedFrame): boolean => units.some(({ views }) => views[1]);

/** How many references are missing between one with `frameNum` and `header` (8.2.5.2). */
export function frameNumGap(frameNum: number, header: PictureHeader): number {
  return header.idr || header.frameNum === frameNum ? 0 : modulo(header.frameNum - frameNum - 1, maxFrameNumOf(header));
}

/** Finds reference frames that were lost whole, and puts empty ones in their place in decoding order. */
export class LostReferences {
  /** Some frame has shown a second view. */
  isStereo = false;
  private readonly queue: CodedFrame[] = [];
  private pocState = INITIAL_POC_STATE;
  private last: OrderedFrame | undefined;
  /** PrevRefFrameNum. */
  private frameNum = 0;
  /** The latest frame with a time, and the order counts of the latest frames, both within this epoch. */
  private timed: { pts: number; poc: number } | undefined;
  private recent: number[] = [];
  /** The highest order count that any earlier epoch reached. */
  private longestEpoch: number | undefined;

  constructor(
    private readonly emit: (frame: OrderedFrame) => void,
    private readonly cadence: Cadence,
    private readonly allowance: Allowance,
    private readonly maxViews: number,
  ) {}

  push(frame: CodedFrame): void {
    this.cadence.add(frame);
    this.allowance.earn();
    this.isStereo ||= hasSecondView(frame);
    this.queue.push(frame);
    while (this.queue.length > 0 && !this.needsMoreFrames()) this.advance();
  }

  end(): void {
    while (this.queue.length > 0) this.advance();
  }

  /** Only a loss or the start of a stream makes frames wait, so live video is not delayed for long. */
  private needsMoreFrames(): boolean {
    const { cadence, queue } = this;
    const { arrival } = queue[0];
    const header = headerOf(queue[0]);
    if (Math.min(arrival.views, this.maxViews) > 1 && !this.isStereo && cadence.frames < FRAMES_FOR_SECOND_VIEW)
      return true;
    if (arrival.pts !== undefined && cadence.frames < FRAMES_FOR_CLOCK) return true;
    if (!cadence.isPlain && header.sps.poc.type !== 2 && cadence.frames < FRAMES_FOR_POC_STEP) return true;
    if (this.gapBefore(queue[0]) === 0) return false;
    if (cadence.longestBRun === 0) return !arrival.afterLoss && queue.length < 2;
    // The places around the loss are settled once the B frames of the next anchor have all come.

    return (
      queue.length < MAX_FRAMES_AFTER && queue.filter((frame) => !hasBSlices(frame)).length <= cadence.anchorsAhead
    );
  }

  private gapBefore(frame: CodedFrame): number {
    const header = headerOf(frame);
    const permitted = header.sps.gapsAllowed && !frame.arrival.afterLoss;
    return this.last && !permitted ? frameNumGap(this.frameNum, header) : 0;
  }

  private advance(): void {
    let frame = this.queue[0];
    const gap = this.gapBefore(frame);
    const outlier = gap > 0 && this.isOutlier();
    if (!outlier && this.last && !headerOf(frame).idr) frame = this.bridge(frame, gap);
    this.queue.shift();
    if (!outlier) this.pass(frame);
  }

  /** The first frame jumps away and the next jumps back: its header is damaged, and no frames were lost before it. */
  private isOutlier(): boolean {
    const [frame, next] = this.queue;
    if (!next || frame.arrival.afterLoss || headerOf(next).idr) return false;
    return frameNumGap(this.frameNum, headerOf(next)) <= 1 && frameNumGap(this.frameNum, headerOf(frame)) > 1;
  }

  /** Passes on the frames lost before `frame`, and returns that. */
  private bridge(frame: CodedFrame, gap: number): CodedFrame {
    const header = headerOf(frame);
    const { arrival } = frame;
    // frame_num alone misses a lost IDR picture when it had just wrapped.
    if (gap === 0 && !(header.frameNum === 1 && arrival.afterLoss && this.recent.length > 1)) return frame;
    const elapsed = this.framesElapsed(frame);
    const limit =
      elapsed !== undefined && arrival.afterLoss
        ? Math.min(MAX_TIMED_RUN, Math.max(elapsed + MAX_FRAMES_AFTER, 0))
        : MAX_COUNTED_RUN;
    const tail = this.framesBeforeLostIdr(frame, gap, elapsed);
    if (tail === undefined) {
      if (this.allowance.spend(gap, limit)) this.passLost(frame, gap, elapsed);
      return frame;
    }
    // Where there are timestamps, they tell the length of the tail when the frames are put out.
    if (elapsed === undefined && this.allowance.spend(tail, limit)) this.passLost(undefined, tail, undefined);
    if (header.frameNum === 0) {
      const [lost, received] = frame.units;
      return { ...frame, units: [lostUnit(lost.header, { idr: true }), received] };
    }
    this.pass(this.lostFrame(frame, { idr: true, frameNum: 0, pocLsb: 0 }, this.timeOfLostIdr(frame)));
    if (this.allowance.spend(header.frameNum - 1, limit)) this.passLost(frame, header.frameNum - 1, undefined);
    return frame;
  }

  /** By the clock, how many frames after the last timed one `frame` is shown. */
  private framesElapsed({ arrival }: CodedFrame): number | undefined {
    const clock = this.cadence.clock();
    if (!clock?.steady || !this.timed || arrival.pts === undefined || arrival.discontinuity) return undefined;
    return Math.round((arrival.pts - this.timed.pts) / clock.duration);
  }

  private timeOfLostIdr(frame: CodedFrame): number | undefined {
    const { pts } = frame.arrival;
    const clock = this.cadence.clock();
    if (pts === undefined || !clock?.steady) return undefined;
    return pts - (countFrame(INITIAL_POC_STATE, frame).pocs[0] / this.cadence.pocStep().step) * clock.duration;
  }

  private framesBeforeLostIdr(frame: CodedFrame, gap: number, elapsed: number | undefined): number | undefined {
    const header = headerOf(frame);
    const { frameNum, sps } = header;
    const { step, regular } = this.cadence.pocStep();
    const group = step * (this.cadence.longestBRun + 1 + (this.cadence.hasNonReferences ? GROUP_MARGIN : 0));
    const modulus = sps.poc.type === 0 ? 1 << sps.poc.log2MaxLsb : step * maxFrameNumOf(header);
    const poc = countFrame(this.pocState, frame).pocs[0];
    const resized =
      sps.mbWidth !== headerOf(this.last!).sps.mbWidth || sps.mbHeight !== headerOf(this.last!).sps.mbHeight;
    let mayContinue = !resized;
    let mayRestart = frameNum > 0 || frame.units[0].views.length === 0;
    if (elapsed !== undefined && (sps.poc.type === 0 ? regular : !this.cadence.hasNonReferences)) {
      mayContinue &&= modulo(poc - this.timed!.poc - elapsed * step, modulus) === 0;
      mayRestart &&= !mayContinue && frameNum <= elapsed + this.cadence.longestBRun;
    } else if (sps.poc.type === 0 && regular) {
      const lag = this.cadence.anchorsAhead * group;
      mayContinue &&= modulo(poc - Math.max(...this.recent) + lag, modulus) <= lag + (gap + 1) * group;
      mayRestart &&= header.pocLsb <= (frameNum + 1) * group;
    }
    if (gap === 0 && mayContinue) return undefined;
    const framesUntilIdr = this.longestEpoch && Math.round((this.longestEpoch - Math.max(...this.recent)) / step);
    return framesBeforeLostIdr({
      gap,
      frameNum,
      mayContinue,
      mayRestart,
      afterSps: frame.arrival.afterSps,
      framesUntilIdr,
    });
  }

  /** The order counts of the queued frames of this epoch. After a long loss they may have wrapped. */
  private pocsAhead(modulus: number, expected: number): Follower[] {
    const followers: Follower[] = [];
    let poc = expected;
    let { frameNum } = headerOf(this.queue[0]);
    for (const frame of this.queue.slice(0, MAX_FRAMES_AFTER)) {
      const header = headerOf(frame);
      const afterGap = frameNumGap(frameNum, header) > 0;
      if (followers.length > 0 && (startsEpoch(frame) || (afterGap && frame.arrival.afterSps))) break;
      poc += centred(countFrame(INITIAL_POC_STATE, frame).pocs[0] - poc, modulus);
      frameNum = header.frameNum - (header.isReference ? 0 : 1);
      followers.push({ poc, isB: hasBSlices(frame), isReference: header.isReference, afterGap });
    }
    return followers;
  }

  /** Passes on `count` lost references; `next` is the frame that follows them within the epoch. */
  private passLost(next: CodedFrame | undefined, count: number, elapsed: number | undefined): void {
    const like = next ?? this.last!;
    const { poc } = headerOf(like).sps;
    let lsbs = Array<number>(count).fill(0);
    if (poc.type === 0 && count > 0) {
      const modulus = 1 << poc.log2MaxLsb;
      const { step } = this.cadence.pocStep();
      const top = Math.max(...this.recent);
      const expected =
        elapsed === undefined
          ? top + step * count * (1 + this.cadence.longestBRun / 2)
          : this.timed!.poc + step * elapsed;
      const after = next
        ? this.pocsAhead(modulus, Math.round(expected))
        : [{ poc: top + step * (count + 1), isB: false, isReference: true, afterGap: false }];
      const places = placeLostReferences(count, {
        step,
        before: this.recent,
        after,
        pyramid: this.cadence.hasReferenceBs,
      });
      lsbs = places.map((place) => modulo(place, modulus));
    }
    for (const pocLsb of lsbs) {
      this.pass(this.lostFrame(like, { frameNum: modulo(this.frameNum + 1, maxFrameNumOf(headerOf(like))), pocLsb }));
    }
  }

  private lostFrame(like: CodedFrame, changes: Partial<PictureHeader>, pts?: number): CodedFrame {
    const header = headerOf(like);
    const [, top, bottom] = countFrame(INITIAL_POC_STATE, like).pocs;
    // Marking it as MBAFF has it concealed a field at a time, like the interlaced frames around it.
    const mbaff = header.mbaff || header.structure !== FRAME;
    const pocDeltas = [0, header.sps.poc.type === 0 ? bottom - top : 0] as const;
    const pocLsb = (changes.pocLsb ?? 0) + Math.max(-pocDeltas[1], 0);
    const unit = lostUnit(header, { ...changes, isReference: true, structure: FRAME, mbaff, pocDeltas, pocLsb });
    return { units: [unit], arrival: { ...like.arrival, pts, afterSps: false, startsPair: undefined } };
  }

  private pass(frame: CodedFrame): void {
    const header = headerOf(frame);
    const { pocs, state } = countFrame(this.pocState, frame);
    const reset = frame.units.some((unit) => resetsMemory(unit.header));
    this.pocState = state;
    if (header.idr && this.recent.length > 0) this.longestEpoch = Math.max(this.longestEpoch ?? 0, ...this.recent);
    if (header.idr || reset) [this.recent, this.timed] = [[], undefined];
    if (reset) this.frameNum = 0;
    else if (header.isReference) this.frameNum = header.frameNum;
    else if (!this.last || frameNumGap(this.frameNum, header) > 0)
      this.frameNum = modulo(header.frameNum - 1, maxFrameNumOf(header));
    const poc = reset ? 0 : pocs[0];
    if (this.recent.push(poc) > RECENT_FRAMES) this.recent.shift();
    if (frame.arrival.pts !== undefined) this.timed = { pts: frame.arrival.pts, poc };
    this.last = { ...frame, pocs };
    this.emit(this.last);
  }
}
