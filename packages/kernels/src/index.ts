export type { PictureSamples } from './arguments.js';
export { BlockMatch } from './block-match.js';
export type { MatchCriterion } from './block-match.js';
export { fillFromBorders, fillFromPicture } from './fill.js';
export { boundarySad, compensate, predictLuma } from './prediction.js';
export { fadeSeams } from './seam.js';
export { createMemory, decodeBase64, wasmProgram } from './wasm.js';
export type { WasmProgram } from './wasm.js';
export { KERNELS_BYTES } from './workspace.js';
