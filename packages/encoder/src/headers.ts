// NAL units (7.3.1, H.7.3.1.1, Annex B) and slice headers (7.3.3).
import type { SliceGroups } from '@framemend/bitstream-model';
import type { BitWriter } from './core.js';
import { FRAME_NUM_BITS, ORDER_COUNT_BITS } from './parameter-sets.js';
import { CHANGE_CYCLE } from './slices.js';

/** nal_unit_type, table 7-1. */
export const NalType = {
  slice: 1,
  idrSlice: 5,
  sps: 7,
  pps: 8,
  prefix: 14,
  subsetSps: 15,
  sliceExtension: 20,
} as const;

/** One view of one instant. */
export interface PicturePlace {
  readonly view: number;
  /** Which GOP it is in, and where in that; 0 is the IDR picture. */
  readonly gop: number;
  readonly inGop: number;
}

const START_CODE = [0, 0, 0, 1];
const EMULATION_PREVENTION_BYTE = 3;
/** Every picture is a reference. */
const NAL_REF_IDC = 3;
/** slice_type, in the form that says all slices of the picture are alike (table 7-6). */
const SliceType = { p: 5, i: 7 } as const;
const IDR_PIC_IDS = 256;

/** The first byte of a NAL unit. */
export const nalHeader = (type: number): number[] => [(NAL_REF_IDC << 5) | type];

/** With nal_unit_header_mvc_extension. IDR pictures are the only anchors. */
export function mvcNalHeader(type: number, { view, inGop }: PicturePlace): number[] {
  const [nonIdr, anchor, interView] = [inGop > 0, inGop === 0, view === 0].map(Number);
  return [...nalHeader(type), nonIdr << 6, 0, (view << 6) | (anchor << 2) | (interView << 1) | 1];
}

/** The bytes of `header`, then `payload` with emulation prevention (7.4.1). */
export function nalUnit(header: readonly number[], payload: Uint8Array): Uint8Array {
  const escapes: number[] = [];
  for (let at = payload.indexOf(0); at >= 0; at = payload.indexOf(0, at + 1)) {
    // A payload that ends in two zeros, as after cabac_zero_words, is escaped too.
    if (payload[at + 1] === 0 && (payload[at + 2] ?? 0) <= EMULATION_PREVENTION_BYTE) escapes.push(++at + 1);
  }
  const unit = new Uint8Array(header.length + payload.length + escapes.length).fill(EMULATION_PREVENTION_BYTE);
  unit.set(header);
  [0, ...escapes].forEach((from, index) =>
    unit.set(payload.subarray(from, escapes[index]), header.length + from + index),
  );
  return unit;
}

/** A NAL unit as the byte stream has it. */
export const annexBUnit = (header: readonly number[], payload: Uint8Array = new Uint8Array(0)): Uint8Array =>
  nalUnit([...START_CODE, ...header], payload);

/** Writes slice_header. A GOP's first right picture is a P picture whose one reference is the left view. */
export function writeSliceHeader(
  bits: BitWriter,
  { view, gop, inGop }: PicturePlace,
  firstMb: number,
  groups?: SliceGroups,
): void {
  const isIdr = inGop === 0;
  const isIntra = isIdr && view === 0;
  bits.writeUnsigned(firstMb);
  bits.writeUnsigned(isIntra ? SliceType.i : SliceType.p);
  bits.writeUnsigned(view); // pic_parameter_set_id
  bits.writeBits(inGop % 2 ** FRAME_NUM_BITS, FRAME_NUM_BITS);
  if (isIdr) bits.writeUnsigned(gop % IDR_PIC_IDS);
  bits.writeBits((2 * inGop) % 2 ** ORDER_COUNT_BITS, ORDER_COUNT_BITS);
  if (!isIntra) {
    bits.writeBits(Number(isIdr), 1); // num_ref_idx_active_override_flag
    if (isIdr) bits.writeUnsigned(0);
    bits.writeBits(0, 1); // ref_pic_list_modification_flag_l0
  }
  bits.writeBits(0, isIdr ? 2 : 1); // dec_ref_pic_marking: the sliding window
  bits.writeSigned(0); // slice_qp_delta
  // Ceil(Log2(PicSizeInMapUnits ÷ SliceGroupChangeRate + 1)) is 2 for a rate of half the picture.
  if (groups && 'changeRate' in groups) bits.writeBits(CHANGE_CYCLE, 2);
}
