// The routines behind this package's TypeScript functions.
export { boundarySad } from './boundary';
export { predictChroma, predictLuma } from './motion-compensation';
export { fadeSeams } from './seam';
