export { createEncoder } from './encoder.js';
export type { EncodedInstant, Encoder } from './encoder.js';
export { MAX_SLICE_GROUPS, SLICE_GROUP_MAPS } from './options.js';
export type { EncoderOptions, SliceGroupMap, SourceFormat } from './options.js';
