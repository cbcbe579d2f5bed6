// A block of a Matroska cluster (RFC 9559, section 10).
import { variableAt, widthOf } from '@framemend/io';
import { uint16 } from '../../bytes.js';

const Lacing = { none: 0, xiph: 1, fixed: 2, ebml: 3 } as const;
/** After the track number: a time and the flags. */
const FIELD_BYTES = 3;

export interface Block {
  readonly track: number;
  /** In ticks, from the time of its cluster. */
  readonly time: number;
  /** Laced frames stay together: their NAL units carry their own lengths. */
  readonly data: Uint8Array;
}

/** Where the frames begin, after the sizes of a lace at `at`. */
function skipLace(bytes: Uint8Array, at: number, lacing: number): number {
  if (lacing === Lacing.none) return at;
  const sizes = lacing === Lacing.fixed ? 0 : bytes[at];
  let end = at + 1;
  for (let done = 0; done < sizes; done++) {
    if (lacing === Lacing.xiph) while (bytes[end++] === 0xff);
    else end += widthOf(bytes[end]);
  }
  return end;
}

/** Undefined if `bytes` cannot be a block. */
export function parseBlock(bytes: Uint8Array): Block | undefined {
  const at = widthOf(bytes[0]);
  if (bytes[0] === 0 || at + FIELD_BYTES > bytes.length) return undefined;
  const data = bytes.subarray(skipLace(bytes, at + FIELD_BYTES, (bytes[at + 2] >> 1) & 3));
  return { track: variableAt(bytes, 0), time: (uint16(bytes, at) << 16) >> 16, data };
}
