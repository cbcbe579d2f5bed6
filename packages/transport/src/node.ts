export { openInputFile, readSmallFile } from './node/input-file.js';
export type { InputFile } from './node/input-file.js';
export { createOutputFile } from './node/output-file.js';
export type { OutputFile } from './node/output-file.js';
export { openInput } from './node/open-input.js';
export type { InputOptions, OpenInput } from './node/open-input.js';
export { withoutPassword } from './rtsp/address.js';
export { createVideoOutput } from './node/video-output.js';
export type { TimedFrame, VideoOutput, VideoOutputOptions } from './node/video-output.js';
