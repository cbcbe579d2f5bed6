// A block of a Matroska cluster (RFC 9559, section 10).
import { uint16 } from './bytes.js';
import { variableAt, widthOf } from './ebml.js';

const Lacing = { none: 0, xiph: 1, fixed: 2, ebml: 3 } as const;
/** After the track number: a time and the flags. */
const FIELD_BYTES = 3;

export interface Block {
  readonly track: number;
  /** In ticks, from the time of its cluster. */
  readonly time: number;
  /** All of its frames together. */
  readonly data: Uint8Array;
  /** In bytes, of each frame but the last. */
  readonly sizes: readonly number[];
}

/** The sizes of a lace at `at` (10.3), and where its frames begin. */
function readLace(bytes: Uint8Array, at: number, lacing: number): { sizes: number[]; end: number } {
  if (lacing === Lacing.none) return { sizes: [], end: at };
  const [count, sizes] = [bytes[at], [] as number[]];
  let end = at + 1;
  while (sizes.length < count) {
    if (lacing === Lacing.fixed) sizes.push(Math.floor((bytes.length - end) / (count + 1)));
    else if (lacing === Lacing.xiph) {
      const start = end;
      while (bytes[end] === 0xff) end++;
      sizes.push(0xff * (end - start) + bytes[end++]);
    } else {
      // After the first, each is a signed difference from the one before.
      const [width, value] = [widthOf(bytes[end]), variableAt(bytes, end)];
      sizes.push(sizes.length === 0 ? value : sizes.at(-1)! + value - (2 ** (7 * width - 1) - 1));
      end += width;
    }
  }
  return { sizes, end };
}

/** Undefined if `bytes` cannot be a block. */
export function parseBlock(bytes: Uint8Array): Block | undefined {
  const at = widthOf(bytes[0]);
  if (bytes[0] === 0 || at + FIELD_BYTES > bytes.length) return undefined;
  const { sizes, end } = readLace(bytes, at + FIELD_BYTES, (bytes[at + 2] >> 1) & 3);
  return { track: variableAt(bytes, 0), time: (uint16(bytes, at) << 16) >> 16, data: bytes.subarray(end), sizes };
}
