// The syntax that framemend's own packages share. It may change in any release.
export { BOTTOM_FIELD, B_SLICE, FRAME, I_SLICE, P_SLICE, TOP_FIELD } from '../assembly/layout.js';
export type { FrameCoding, FrameId, HeldReference, ListedReference, PictureCoding, SliceCoding } from './coding.js';
export { SHORT, UNUSED } from './planning/frame.js';
export { BitReader, unlessDamaged } from './syntax/bit-reader.js';
export { NalType, nalTypeOf, parseNalHeader } from './syntax/nal-header.js';
export { ParameterSets, sameBytes } from './syntax/parameter-sets.js';
export { parsePps, readPpsIds } from './syntax/pps.js';
export { BASELINE_PROFILE, EXTENDED_PROFILE, HIGH_PROFILES } from './syntax/profiles.js';
export { Mmco, Modify } from './syntax/reference-syntax.js';
export { readSliceHeader, readSliceStart, resetsMemory } from './syntax/slice-header.js';
export type { PictureHeader, SliceHeader } from './syntax/slice-header.js';
export { parseSps } from './syntax/sps.js';
export type { Sps } from './syntax/sps.js';
export { centred, modulo } from './timeline/coded.js';
