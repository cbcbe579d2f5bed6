// Tells real slices from chance bytes, once the parameter sets are known.
import {
  NalType,
  ParameterSets,
  addressCount,
  nalTypeOf,
  parseNalHeader,
  readSliceHeader,
  resetsMemory,
  unlessDamaged,
  type SliceHeader,
  type SliceProbe,
} from '@framemend/decoder/probe';
import type { Candidate, Judge } from './scanner.js';
import { modulo } from './statistics.js';
import { acceptsOther, admitsOther, beginSlice, isSlice } from './unit-shapes.js';

/** A slice's header, or `other` for any other unit. */
export type Finding = SliceHeader | 'other';

/** Chance bytes do not parse for this long. */
const TELLING_BYTES = 2048;
/** Chance bytes may parse to their exact end if they are fewer than this. */
const SHORT_BYTES = 32;
/** A slice that does not parse is believed only up to this many times the length of the longest that did. */
const MAX_GROWTH = 4;

/** How many reference frames lie between two slices, by frame_num (8.2.5.2). */
export function frameNumGap({ picture: before }: SliceHeader, { picture }: SliceHeader): number {
  if (picture.idr || picture.frameNum === before.frameNum) return 0;
  const previous = resetsMemory(before) ? 0 : before.frameNum;
  return modulo(picture.frameNum - previous - Number(before.isReference), 1 << picture.sps.log2MaxFrameNum);
}

export class Checker implements Judge<Finding> {
  private readonly sets = new ParameterSets();
  private previous: SliceHeader | undefined;
  private doubted: SliceHeader | undefined;
  private longest = TELLING_BYTES;

  constructor(
    private readonly probe: SliceProbe,
    parameterSets: readonly Uint8Array[],
  ) {
    for (const unit of parameterSets) this.learn(unit);
  }

  /** Takes note of a unit if it is a parameter set. */
  learn(unit: Uint8Array): void {
    if (nalTypeOf(unit) === NalType.sps) this.sets.addSps(unit, false);
    else if (nalTypeOf(unit) === NalType.pps) this.sets.addPps(unit);
  }

  headerOf(unit: Uint8Array): SliceHeader | undefined {
    const begun = beginSlice(unit);
    const sets = begun && this.sets.activate(begun.start.ppsId, false);
    if (!begun || !sets || 'refusal' in sets) return undefined;
    return unlessDamaged(() => readSliceHeader(begun.reader, parseNalHeader(unit)!, begun.start, sets));
  }

  admits(head: Uint8Array, _: number, isChained: boolean): boolean {
    return isSlice(head) ? isChained || this.headerOf(head) !== undefined : admitsOther(head, isChained);
  }

  judge(candidate: Candidate): Finding | undefined {
    const { data, length, isChained, isLinked } = candidate;
    if (!isSlice(data)) {
      if (!acceptsOther(candidate)) return undefined;
      this.learn(data);
      return 'other';
    }
    const header = this.headerOf(data);
    // Between two units, one whose header is damaged is still a unit, and no sound.
    if (!header) return isChained && isLinked ? 'other' : undefined;
    if (!(isChained && isLinked) && !this.isReal(header, candidate)) return undefined;
    [this.previous, this.doubted] = [header, undefined];
    if (data.length === length) this.longest = Math.max(this.longest, length);
    return header;
  }

  vouchesFor(data: Uint8Array, finding: Finding): boolean {
    return finding === 'other' || this.probe.parse(finding, data.subarray(1)).outcome === 'exact';
  }

  private isReal(header: SliceHeader, { data, length, isChained, isLinked }: Candidate): boolean {
    const { outcome, end } = this.probe.parse(header, data.subarray(1), TELLING_BYTES);
    if (outcome === 'open' && data.length > TELLING_BYTES) return true;
    const isNext = this.isNext(header);
    if (outcome === 'exact') {
      const isPicture = header.firstMb === 0 && end === addressCount(header.picture);
      if (data.length >= SHORT_BYTES) return true;
      // After a loss, a short slice is believed if it follows one that was not.
      const isSecond = this.doubted !== undefined && frameNumGap(this.doubted, header) === 0;
      if (isPicture && data.length === length) this.doubted = header;
      if (isPicture && data.length === length && (isNext || isSecond || isChained || isLinked)) return true;
    }
    return isNext && (isChained || isLinked) && length <= MAX_GROWTH * this.longest;
  }

  /** Whether it can follow the last slice with nothing lost between. */
  private isNext(header: SliceHeader): boolean {
    const { previous } = this;
    if (!previous) return header.firstMb === 0;
    if (header.firstMb === 0) return frameNumGap(previous, header) === 0;
    return header.picture.frameNum === previous.picture.frameNum && header.picture.pocLsb === previous.picture.pocLsb;
  }
}
