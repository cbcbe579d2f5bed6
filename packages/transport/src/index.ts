export { readAnnexB } from './annex-b.js';
export type { ByteSource, SeekableSource } from './bytes.js';
export { readRawVideo } from './raw-reader.js';
export type { FrameSize, RawFrame } from './raw-reader.js';
export { y4mFrame, y4mHeader, yuvFrame } from './raw-writer.js';
export { demux } from './demux.js';
export type { Container, DemuxOptions, PacketCounts, StreamEntry, TransportSummary, VideoInput } from './input.js';
export { blackPlanes } from './fit.js';
