export { readAnnexB } from './annex-b.js';
export type { ByteSource, SeekableSource } from './bytes.js';
export { readRawVideo } from './raw-reader.js';
export type { FrameSize, RawFrame } from './raw-reader.js';
export { y4mFrame, y4mHeader, yuvFrame } from './raw-writer.js';
