// The two ways in which containers hold the NAL units of H.264: with lengths (ISO/IEC 14496-15) or with start codes.
import { InputError } from '@framemend/bitstream-model';
import { Bits, concat, viewOf } from '@framemend/io';

/** nal_unit_type (table 7-1). */
const NalType = { slice: 1, idrSlice: 5, sei: 6, sps: 7, pps: 8, prefix: 14 } as const;
/** What belongs to the next picture if it follows a slice (7.4.1.2.3). */
const LEADING_TYPES: readonly number[] = [NalType.sei, NalType.sps, NalType.pps, NalType.prefix];
const LENGTH_BYTES = 4;
/** How many sets of each kind a record can count. */
const [MAX_SPS, MAX_PPS] = [31, 255];
const BASELINE = 66;
/** The profiles whose sets state no chroma format or depths (7.3.2.1.1). */
const PLAIN_PROFILES = [BASELINE, 77, 88];
const CHROMA_444 = 3;
const START_CODE = Uint8Array.of(0, 0, 0, 1);
/** An access unit delimiter that allows any type of slice (7.3.2.4). */
const DELIMITER = Uint8Array.of(9, 0xf0);

const typeOf = (unit: Uint8Array): number => unit[0] & 0x1f;
const isSet = (unit: Uint8Array): boolean => typeOf(unit) === NalType.sps || typeOf(unit) === NalType.pps;
const isSlice = (unit: Uint8Array): boolean => typeOf(unit) === NalType.slice || typeOf(unit) === NalType.idrSlice;

export const hasIdrSlice = (units: readonly Uint8Array[]): boolean =>
  units.some((unit) => typeOf(unit) === NalType.idrSlice);

/** The end of a record for the high profiles. No emulation prevention byte can come this early in a set. */
function samplesOf(sps: Uint8Array): number[] {
  const bits = new Bits(sps, 32);
  const golomb = (): number => {
    let zeros = 0;
    while (zeros < 8 && bits.read(1) === 0) zeros++;
    return 2 ** zeros - 1 + bits.read(zeros);
  };
  const [, chromaFormat] = [golomb(), golomb()];
  if (chromaFormat === CHROMA_444) bits.read(1);
  return [0xfc | chromaFormat, 0xf8 | golomb(), 0xf8 | golomb(), 0];
}

/** The parameter sets that the header of a file holds: those of its first sample. */
export class HeaderSets {
  /** The AVCDecoderConfigurationRecord. */
  readonly record: Uint8Array;

  constructor(first: readonly Uint8Array[]) {
    const distinct = [...new Map(first.filter(isSet).map((set) => [set.join(), set])).values()];
    const sps = distinct.filter((set) => typeOf(set) === NalType.sps).slice(0, MAX_SPS);
    const pps = distinct.filter((set) => typeOf(set) === NalType.pps).slice(0, MAX_PPS);
    if (sps.length === 0 || pps.length === 0) throw new InputError('the first picture to write has no parameter sets');
    const listed = (sets: Uint8Array[]): number[] => sets.flatMap((set) => [set.length >> 8, set.length, ...set]);
    // The record speaks for all of its sets (5.3.3.1.1).
    const [profile, level] = [1, 3].map((at) => Math.max(...sps.map((set) => set[at])));
    const constraints = sps.reduce((all, set) => all & set[2], 0xff);
    this.record = Uint8Array.from([
      ...[1, profile, constraints, level, 0xfc | (LENGTH_BYTES - 1)],
      ...[0xe0 | sps.length, ...listed(sps), pps.length, ...listed(pps)],
      ...(PLAIN_PROFILES.includes(profile) ? [] : samplesOf(sps.find((set) => set[1] === profile)!)),
    ]);
  }

  /** As RFC 6381 names it. */
  get codec(): string {
    return `avc1.${Array.from(this.record.subarray(1, 4), (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
  }

  /** A sample with lengths. It keeps its sets: after a seek back, a decoder may hold later ones than the header's. */
  withLengths(units: readonly Uint8Array[]): Uint8Array {
    return concat(
      units.flatMap((unit) => {
        const length = new Uint8Array(LENGTH_BYTES);
        viewOf(length).setUint32(0, unit.length);
        return [length, unit];
      }),
    );
  }

  /** A sample with start codes, and a delimiter before each field, as H.222.0 asks (2.14.1). */
  withStartCodes(units: readonly Uint8Array[]): Uint8Array {
    // Only Baseline, which has no fields, sends slices out of order. Elsewhere one at macroblock 0 begins a picture.
    const starts = units.flatMap((unit, index) => (isSlice(unit) && unit[1] >= 0x80 ? [index] : []));
    let second = this.record[1] === BASELINE ? undefined : starts.at(1);
    while (second && LEADING_TYPES.includes(typeOf(units[second - 1]))) second--;
    const delimited = units.flatMap((unit, index) => (index === 0 || index === second ? [DELIMITER, unit] : [unit]));
    return concat(delimited.flatMap((unit) => [START_CODE, unit]));
  }
}
