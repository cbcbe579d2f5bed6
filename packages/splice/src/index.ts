export type { Sample, SpliceCounts, SpliceFrame, SpliceOptions, StartX264, X264Run } from './api.js';
export { Splicer } from './splicer.js';
