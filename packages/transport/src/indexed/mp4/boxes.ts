// The boxes of a file, and their fields (ISO/IEC 14496-12, 4.2).
import {
  HEADER_BYTES,
  LARGE_HEADER_BYTES,
  NO_BYTES,
  bigEndian,
  parseBoxHeader,
  uint32,
  type BoxPlace,
} from '@framemend/io';
import type { RandomAccess } from '../random-access.js';

export { HEADER_BYTES, allOf, find, parseBoxes, type Box, type BoxPlace } from '@framemend/io';

/** The version and flags that begin the content of a full box. */
export const VERSION_BYTES = 4;

/** The box at a position of the file, if one begins there. */
export async function boxAt(input: RandomAccess, at: number): Promise<BoxPlace | undefined> {
  const header = await input.read(at, HEADER_BYTES);
  return parseBoxHeader(uint32(header, 0) === 1 ? await input.read(at, LARGE_HEADER_BYTES) : header, at);
}

export const contentOf = (input: RandomAccess, { contentAt, end }: BoxPlace): Promise<Uint8Array> =>
  input.read(contentAt, end - contentAt);

/** Reads the fields of a full box in turn. Those beyond its end are zero. */
export class Fields {
  readonly flags: number;
  /** The width of times and durations, which version 1 doubles. */
  readonly timeBytes: 4 | 8;
  private at = VERSION_BYTES;

  constructor(private readonly bytes: Uint8Array = NO_BYTES) {
    this.flags = bigEndian(bytes, 1, 3);
    this.timeBytes = bytes[0] === 1 ? 8 : 4;
  }

  /** In bytes. */
  get remaining(): number {
    return this.bytes.length - this.at;
  }

  skip(bytes: number): this {
    this.at += bytes;
    return this;
  }

  unsigned(bytes = 4): number {
    return bigEndian(this.bytes, (this.at += bytes) - bytes, bytes);
  }

  signed(bytes: 4 | 8 = 4): number {
    const high = this.unsigned() | 0;
    return bytes === 4 ? high : high * 2 ** 32 + this.unsigned();
  }

  /** The count that leads a table, or as many of its entries as are there. */
  count(entryBytes: number): number {
    return Math.max(0, Math.min(this.unsigned(), Math.floor(this.remaining / entryBytes)));
  }
}
