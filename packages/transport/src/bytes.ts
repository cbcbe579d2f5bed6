// The byte helpers that every reader uses.
export { NO_BYTES, ascii, bigEndian, chunksOf, concat, seekable, uint16, uint32, viewOf } from '@framemend/io';
export type { ByteSource, SeekableSource } from '@framemend/io';
