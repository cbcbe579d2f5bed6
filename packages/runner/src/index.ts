export { withHindsight } from './hindsight.js';
export type { Corrected, FinishedFrame } from './kept-frames.js';
export { repairedMacroblocks } from './record.js';
export type { Repair, RepairedMacroblock } from './record.js';
export { repair } from './repair.js';
