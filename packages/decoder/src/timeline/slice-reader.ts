import { InputError, type NalUnit } from '@framemend/bitstream-model';
import { I_SLICE, TRUNCATED, UNCHECKED, WHOLE } from '../../assembly/layout.js';
import { BitReader, unlessDamaged } from '../syntax/bit-reader.js';
import { NalType, nalTypeOf, parseNalHeader } from '../syntax/nal-header.js';
import { ParameterSets } from '../syntax/parameter-sets.js';
import { EXTENDED_PROFILE } from '../syntax/profiles.js';
import { readDisplayHints, type DisplayHints } from '../syntax/sei.js';
import { readSliceHeader, readSliceStart } from '../syntax/slice-header.js';
import type { Sps } from '../syntax/sps.js';
import type { Arrival, Slice } from './coded.js';

export interface SliceSink {
  slice(slice: Slice, arrival: Arrival): void;
  /** The current picture has no more slices. */
  boundary(): void;
}

/** Slices that come before their parameter sets are kept up to these limits; the oldest go first. */
const MAX_EARLY_BYTES = 32 << 20;
const MAX_EARLY_UNITS = 16384;
/** Damage can mimic any feature in a few units. It takes this many, and more than the good ones, to refuse a stream. */
const UNITS_TO_REFUSE = 16;

/** Turns NAL units into slices with parsed headers, and refuses what is not supported. */
export class SliceReader {
  private readonly sets = new ParameterSets();
  private readonly hints: DisplayHints = {};
  private sps: Sps | undefined;
  private views = 1;
  private early: NalUnit[] = [];
  private earlyBytes = 0;
  private goodSlices = 0;
  private unsupportedUnits = 0;
  private unsupported: string | undefined;
  private since = { afterLoss: false, packetsLost: 0, discontinuity: false, afterSps: false };

  constructor(
    private readonly sink: SliceSink,
    private readonly maxViews: number,
    private readonly notice: (message: string) => void,
  ) {}

  push(unit: NalUnit): void {
    const type = nalTypeOf(unit.data);
    this.since.afterLoss ||= Boolean(unit.packetsLost) || unit.truncated === true;
    this.since.packetsLost += unit.packetsLost ?? 0;
    this.since.discontinuity ||= unit.discontinuity === true;
    if (type === NalType.slice || type === NalType.idrSlice) this.readSlice(unit);
    else if (type === NalType.sliceExtension && this.maxViews > 1) this.readSlice(unit);
    else if (type === NalType.sps || type === NalType.subsetSps) this.addSps(unit.data, type === NalType.subsetSps);
    else if (type === NalType.pps) this.addPps(unit.data);
    else if (type === NalType.sei) readDisplayHints(unit.data, this.sps, this.hints);
    else if (type >= NalType.delimiter && type <= NalType.endOfStream && unit.data.length <= 2) this.sink.boundary();
    else if (type >= NalType.partitionA && type <= NalType.partitionC) this.meetExtendedTool('data partitioning is');
  }

  end(): void {
    if (this.unsupported && this.unsupportedUnits > this.goodSlices) throw new InputError(this.unsupported);
    if (this.goodSlices > 0) return;
    const cause =
      this.early.length > 0
        ? 'its slices come with no usable parameter sets (SPS and PPS)'
        : 'it has no readable slice';
    throw new InputError(`no H.264 picture can be decoded from the input: ${cause}`);
  }

  private meetUnsupported(message: string, certain: boolean): void {
    this.unsupported = message;
    if (certain || ++this.unsupportedUnits >= Math.max(UNITS_TO_REFUSE, this.goodSlices)) throw new InputError(message);
  }

  private meetExtendedTool(subject: string): void {
    this.meetUnsupported(`${subject} not supported`, this.sps?.profileIdc === EXTENDED_PROFILE);
  }

  private addSps(unit: Uint8Array, subset: boolean): void {
    const sps = this.sets.addSps(unit, subset);
    if (!sps) return;
    if ('refusal' in sps) {
      if (!subset) this.meetUnsupported(sps.refusal, false);
    } else if (sps.mvc) {
      this.views = sps.mvc.viewIds.length;
      if (this.views > 2) this.notice(`the stream has ${this.views} views; only the first two are decoded`);
    } else {
      this.sps = sps;
      this.since.afterSps = true;
    }
    this.retryEarly();
  }

  private addPps(unit: Uint8Array): void {
    this.sets.addPps(unit);
    this.retryEarly();
  }

  private keepEarly(unit: NalUnit): void {
    if (this.goodSlices > 0) return;
    this.early.push(unit);
    this.earlyBytes += unit.data.length;
    while (this.earlyBytes > MAX_EARLY_BYTES || this.early.length > MAX_EARLY_UNITS) {
      this.earlyBytes -= this.early.shift()!.data.length;
    }
  }

  private retryEarly(): void {
    const { early, since } = this;
    if (early.length === 0 || !this.sps) return;
    this.early = [];
    this.earlyBytes = 0;
    for (const unit of early) this.push(unit);
    this.since.afterSps ||= since.afterSps;
  }

  private readSlice(unit: NalUnit): void {
    const nal = parseNalHeader(unit.data);
    if (!nal) return;
    const reader = new BitReader(unit.data, nal.length);
    const start = unlessDamaged(() => readSliceStart(reader));
    if (!start) return;
    const sets = this.sets.activate(start.ppsId, nal.mvc !== undefined);
    if (!sets) return this.keepEarly(unit);
    if ('refusal' in sets) return this.meetUnsupported(sets.refusal, sets.endsWell);
    if (start.type > I_SLICE) return this.meetExtendedTool('SP and SI slices are');
    if (nal.mvc && nal.mvc.viewId !== sets.sps.mvc?.viewIds[1]) return;
    const header = unlessDamaged(() => readSliceHeader(reader, nal, start, sets));
    if (!header) return;

    const checked = unit.checked === true;
    const integrity = unit.truncated ? TRUNCATED : checked ? WHOLE : UNCHECKED;
    const { afterLoss, packetsLost, discontinuity, afterSps } = this.since;
    const { picStruct, packing, startsPair } = this.hints;
    this.hints.startsPair = undefined;
    this.since = { afterLoss: unit.truncated === true, packetsLost: 0, discontinuity: false, afterSps: false };
    this.goodSlices++;
    const arrival = {
      pts: unit.pts,
      checked,
      afterLoss,
      packetsLost,
      counted: unit.counted === true,
      discontinuity,
      afterSps,
      views: this.views,
      picStruct,
      packing,
      startsPair,
    };
    this.sink.slice({ header, data: unit.data.subarray(nal.length), integrity }, arrival);
  }
}
