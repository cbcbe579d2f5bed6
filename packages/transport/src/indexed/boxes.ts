import { ascii, uint32, type SeekableSource } from '../bytes.js';

const HEADER_BYTES = 8;
const LARGE_HEADER_BYTES = 16;

/** Where the row of boxes (ISO/IEC 14496-12, 4.2) that makes up an MP4 file breaks off, if it does. */
export async function findBreak(file: SeekableSource): Promise<number | undefined> {
  for (let at = 0; at + HEADER_BYTES <= file.size;) {
    const header = await file.read(at, Math.min(at + LARGE_HEADER_BYTES, file.size));
    if (!/^[ -~\xa9]{4}$/.test(ascii(header, 4, 4))) return at;
    // A size of 1 says that one of 64 bits follows, and 0 that the box runs to the end.
    const size = uint32(header, 0);
    const length = size === 1 ? uint32(header, 8) * 2 ** 32 + uint32(header, 12) : size || file.size - at;
    if (length < HEADER_BYTES) return at;
    at += length;
    if (at > file.size) return file.size;
  }
  return undefined;
}
