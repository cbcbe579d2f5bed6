export { boundaryMatch, sceneChange } from './boundary-match.js';
export { copy } from './copy.js';
export { disparity } from './disparity.js';
export { motionCopy } from './motion-copy.js';
