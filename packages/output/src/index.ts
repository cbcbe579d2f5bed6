export { createCodedOutput } from './coded/create.js';
export type { CodedContainer, CodedOutput, CodedOutputOptions, CodedSample } from './coded/types.js';
export { firstFormatFitter } from './first-format.js';
export { blackPlanes } from './fit.js';
export type { FrameTiming, OutputSource } from './input.js';
export { BlobSink } from './storage.js';
export type { ByteSink } from './storage.js';
