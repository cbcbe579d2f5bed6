// The boxes of ISO/IEC 14496-12, 4.2.
import { NO_BYTES, ascii, bigEndian, uint32 } from './bytes.js';

export const HEADER_BYTES = 8;
export const LARGE_HEADER_BYTES = 16;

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

export function parseBoxHeader(header: Uint8Array, at: number): BoxPlace | undefined {
  const type = ascii(header, 4, 4);
  // A size of 1 says that one of 64 bits follows, and 0 that the box runs to the end.
  const size = uint32(header, 0);
  const headerBytes = size === 1 ? LARGE_HEADER_BYTES : HEADER_BYTES;
  const length = size === 1 ? bigEndian(header, HEADER_BYTES, 8) : size || Infinity;
  if (!/^[ -~\xa9]{4}$/.test(type) || header.length < headerBytes || length < headerBytes) return undefined;
  return { type, at, contentAt: at + headerBytes, end: at + length };
}

/** The boxes in `bytes`, up to where they break off, and whether they fill it exactly. */
export function parseBoxes(bytes: Uint8Array): { boxes: Box[]; exact: boolean } {
  const boxes: Box[] = [];
  let at = 0;
  for (let place; (place = parseBoxHeader(bytes.subarray(at, at + LARGE_HEADER_BYTES), at)); at = place.end) {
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
