export { openInputFile } from '@framemend/io/node';
export type { InputFile } from '@framemend/io/node';
export { createOutputFile } from '@framemend/output/node';
export type { OutputFile, TimedFrame, VideoOutput, VideoOutputOptions } from '@framemend/output/node';
export { openInput } from './node/open-input.js';
export type { InputOptions, OpenInput } from './node/opened.js';
export { readSmallFile } from './node/small-file.js';
export { createVideoOutput } from './node/video-output.js';
export { withoutPassword } from './rtsp/address.js';
