export type { PidChange, SoundFileChecks, TimedFrame, VideoOutput, VideoOutputOptions } from './node/options.js';
export { createOutputFile } from './node/output-file.js';
export type { OutputFile } from './node/output-file.js';
export { createVideoOutput } from './node/video-output.js';
