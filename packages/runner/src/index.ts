export { repairedMacroblocks } from './record.js';
export type { Repair, RepairedMacroblock } from './record.js';
export { repair } from './repair.js';
