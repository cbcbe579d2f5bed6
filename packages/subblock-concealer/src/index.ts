export { smoothBorders } from './smooth-borders.js';
export { subblocks } from './subblocks.js';
