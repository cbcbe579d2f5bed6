// The boxes of ISO/IEC 14496-12, 4.2.
import { NO_BYTES, ascii, bigEndian, uint32 } from '../../bytes.js';
import type { RandomAccess } from '../random-access.js';

export const HEADER_BYTES = 8;
const LARGE_HEADER_BYTES = 16;
/** The version and flags that begin the content of a full box. */
export const VERSION_BYTES = 4;

/** Where a box lies. */
export interface BoxPlace {
  readonly type: string;
  readonly at: number;
  readonly contentAt: number;
  /** Infinity if the box runs to the end of the file. */
  readonly end: number;
}

export interface Box {
  readonly type: string;
  readonly content: Uint8Array;
  /** It has all the bytes that its header promises. */
  readonly whole: boolean;
}

function parseHeader(header: Uint8Array, at: number): BoxPlace | undefined {
  const type = ascii(header, 4, 4);
  // A size of 1 says that one of 64 bits follows, and 0 that the box runs to the end.
  const size = uint32(header, 0);
  const headerBytes = size === 1 ? LARGE_HEADER_BYTES : HEADER_BYTES;
  const length = size === 1 ? bigEndian(header, HEADER_BYTES, 8) : size || Infinity;
  if (!/^[ -~\xa9]{4}$/.test(type) || header.length < headerBytes || length < headerBytes) return undefined;
  return { type, at, contentAt: at + headerBytes, end: at + length };
}

/** The box at a position of the file, if one begins there. */
export async function boxAt(input: RandomAccess, at: number): Promise<BoxPlace | undefined> {
  const header = await input.read(at, HEADER_BYTES);
  return parseHeader(uint32(header, 0) === 1 ? await input.read(at, LARGE_HEADER_BYTES) : header, at);
}

export const contentOf = (input: RandomAccess, { contentAt, end }: BoxPlace): Promise<Uint8Array> =>
  input.read(contentAt, end - contentAt);

/** The boxes in `bytes`, up to where they break off, and whether they fill it exactly. */
export function parseBoxes(bytes: Uint8Array): { boxes: Box[]; exact: boolean } {
  const boxes: Box[] = [];
  let at = 0;
  for (let place; (place = parseHeader(bytes.subarray(at, at + LARGE_HEADER_BYTES), at)); at = place.end) {
    const { type, contentAt, end } = place;
    boxes.push({ type, content: bytes.subarray(contentAt, end), whole: end <= bytes.length });
  }
  return { boxes, exact: at === bytes.length };
}

/** The contents of all boxes of one type in `bytes`. */
export const allOf = (bytes: Uint8Array | undefined, type: string): Uint8Array[] =>
  parseBoxes(bytes ?? NO_BYTES).boxes.flatMap((box) => (box.type === type ? [box.content] : []));

/** The content of the first box at the end of a path of types. */
export const find = (bytes: Uint8Array | undefined, ...path: string[]): Uint8Array | undefined =>
  path.reduce<Uint8Array | undefined>((parent, type) => allOf(parent, type)[0], bytes);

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
