export * from './node/clean-up.js';
export * from './node/ffmpeg-formats.js';
export * from './node/input-file.js';
export * from './node/system-error.js';
