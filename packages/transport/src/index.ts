export { readAnnexB } from './annex-b.js';
export type { ByteSource, SeekableSource } from './bytes.js';
export { readRawVideo } from './raw-reader.js';
export type { FrameSize, RawFrame } from './raw-reader.js';
export { demux } from './demux.js';
export type {
  Container,
  DemuxOptions,
  FileFaults,
  PacketCounts,
  StreamEntry,
  TransportSummary,
  VideoInput,
} from './input.js';
export type {
  Assumptions,
  IndexRebuilder,
  KnownSound,
  RebuildJob,
  RebuiltIndex,
  Recording,
  SoundFormat,
} from './indexed/rebuilding.js';
export type { StatedFormat } from './stated-format.js';
export { blackPlanes } from './fit.js';
export { locateDatagrams } from './locate.js';
export type { LocatedDatagram, LocatedDatagrams } from './locate.js';
