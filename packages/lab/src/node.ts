export type { VideoFiles } from './experiment/plan.js';
export { experimentSchema } from './experiment/format.js';
export { ablate } from './node/ablate.js';
export type { AblateOptions, Ablation, AblationProgress } from './node/ablate.js';
export { compareVideos } from './node/compare-videos.js';
export type { CompareOptions, Comparison, Scores } from './node/compare-videos.js';
export { encodeVideo } from './node/encode-video.js';
export { serveAblation } from './node/pool.js';
export type { Workbench } from './node/workbench.js';
