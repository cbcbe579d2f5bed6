// What it takes to find slices among other bytes, and to try parameter sets on them.
export { B_SLICE, FRAME, I_SLICE, P_SLICE } from '../assembly/layout.js';
export { SliceProbe } from './engine/slice-probe.js';
export type { Probed } from './engine/slice-probe.js';
export { tryReferenceCount } from './planning/reference-trial.js';
export type { FrameHeaders } from './planning/reference-trial.js';
export { BitReader, unlessDamaged } from './syntax/bit-reader.js';
export { NalType, nalTypeOf, parseNalHeader } from './syntax/nal-header.js';
export { ParameterSets } from './syntax/parameter-sets.js';
export type { ActiveSets } from './syntax/parameter-sets.js';
export { MAX_DPB_FRAMES, MAX_DPB_MBS, MAX_FRAME_MBS, MAX_SIDE_MBS } from './syntax/profiles.js';
export { FLAT_LISTS } from './syntax/scaling-lists.js';
export { addressCount, readSliceHeader, readSliceStart, resetsMemory } from './syntax/slice-header.js';
export type { PictureHeader, SliceHeader, SliceStart } from './syntax/slice-header.js';
export { parseSps } from './syntax/sps.js';
export type { PocMode, Sps } from './syntax/sps.js';
export { INITIAL_POC_STATE, countFrame } from './timeline/poc.js';
