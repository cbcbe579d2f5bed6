import { InputError } from '@framemend/bitstream-model';
import { NO_BYTES, concat, uint32, type SeekableSource } from '../bytes.js';
import { MAX_UNIT_BYTES, inMebibytes } from '../limits.js';

/** The longest single read, which an index or a sample must fit. */
export const MAX_READ_BYTES = 4 * MAX_UNIT_BYTES;
/** How far back a pipe can be read again. */
const PIPE_MEMORY_BYTES = MAX_UNIT_BYTES;
const BLOCK_BYTES = 1 << 18;
/** Little enough not to hold up a live pipe. */
const SEARCH_BYTES = 1 << 12;
const MARKER_BYTES = 4;

/** A file, or as much of a pipe as is remembered, read by position. */
export interface RandomAccess {
  /** Fewer bytes than `length` only at the end. */
  read(at: number, length: number): Promise<Uint8Array>;
  /** The first position that can still be read. */
  readonly start: number;
  /** The size of the input; Infinity for a pipe that has not ended. */
  readonly size: number;
}

export class NeedsSeeking extends Error {}

function checkLength(length: number): void {
  if (length <= MAX_READ_BYTES) return;
  throw new InputError(`a part of the file is larger than the limit of ${inMebibytes(MAX_READ_BYTES)}`);
}

export class FileAccess implements RandomAccess {
  readonly start = 0;
  readonly size: number;
  private window = NO_BYTES;
  private windowAt = 0;

  constructor(private readonly file: SeekableSource) {
    this.size = file.size;
  }

  async read(at: number, length: number): Promise<Uint8Array> {
    const end = Math.min(at + length, this.size);
    if (end <= at) return NO_BYTES;
    checkLength(end - at);
    if (at < this.windowAt || end > this.windowAt + this.window.length) {
      const bytes = await this.file.read(at, Math.min(Math.max(end, at + BLOCK_BYTES), this.size));
      [this.window, this.windowAt] = [new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), at];
    }
    return this.window.subarray(at - this.windowAt, end - this.windowAt);
  }
}

export class PipeAccess implements RandomAccess {
  start = 0;
  size = Infinity;
  /** The bytes from `start` up to `received`. All blocks but the last are full. */
  private readonly blocks: Uint8Array[] = [];
  private received = 0;

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  async read(at: number, length: number): Promise<Uint8Array> {
    if (at < this.start)
      throw new NeedsSeeking('its order needs seeking, so it must be given as a file and not through a pipe');
    while (this.received < Math.min(at + length, this.size)) {
      checkLength(this.received - at);
      await this.receive();
      for (; this.start + BLOCK_BYTES <= Math.min(at, this.received) - PIPE_MEMORY_BYTES; this.start += BLOCK_BYTES) {
        this.blocks.shift();
      }
    }
    const parts: Uint8Array[] = [];
    const end = Math.min(at + length, this.received);
    for (let from = at; from < end; from += parts.at(-1)!.length) {
      const block = this.blocks[Math.floor((from - this.start) / BLOCK_BYTES)];
      parts.push(block.subarray(from % BLOCK_BYTES).subarray(0, end - from));
    }
    return concat(parts);
  }

  private async receive(): Promise<void> {
    const next = await this.chunks.next();
    if (next.done) this.size = this.received;
    for (let rest = next.done ? NO_BYTES : next.value; rest.length > 0;) {
      const filled = this.received % BLOCK_BYTES;
      if (filled === 0) this.blocks.push(new Uint8Array(BLOCK_BYTES));
      const part = rest.subarray(0, BLOCK_BYTES - filled);
      this.blocks.at(-1)!.set(part, filled);
      this.received += part.length;
      rest = rest.subarray(part.length);
    }
  }
}

/** The next position, from `from` on, that holds the four bytes of `marker`. */
export async function findMarker(input: RandomAccess, from: number, marker: number): Promise<number | undefined> {
  const first = marker >>> 24;
  for (let at = Math.max(from, input.start); at + MARKER_BYTES <= input.size; at += SEARCH_BYTES) {
    const bytes = await input.read(at, SEARCH_BYTES + MARKER_BYTES - 1);
    for (let i = bytes.indexOf(first); i >= 0 && i + MARKER_BYTES <= bytes.length; i = bytes.indexOf(first, i + 1)) {
      if (uint32(bytes, i) === marker) return at + i;
    }
  }
  return undefined;
}
