export { startThread } from '@framemend/decoder/node';
export { createVideoOutput } from '@framemend/transport/node';
export type { InputOptions, OpenInput, VideoOutput, VideoOutputOptions } from '@framemend/transport/node';
export { loadPipelines } from './node/configs.js';
export { openInput } from './node/open-input.js';
