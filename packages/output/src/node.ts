export { codedContainerOf, createCodedFile } from './node/create-coded-file.js';
export { installedFfmpeg } from './node/ffmpeg-installed.js';
export type { FfmpegAbilities } from './node/ffmpeg-installed.js';
export { startFfmpeg } from './node/ffmpeg-process.js';
export type { FfmpegProcess } from './node/ffmpeg-process.js';
export type {
  CodedFileOptions,
  PidChange,
  PlainFrame,
  SoundFileChecks,
  TimedFrame,
  VideoOutput,
  VideoOutputOptions,
} from './node/options.js';
export { createOutputFile } from './node/output-file.js';
export type { OutputFile } from './node/output-file.js';
export { createVideoOutput } from './node/video-output.js';
