import { NO_BYTES, chunksOf, concat, type ByteSource } from './bytes.js';

/** Reads a source in pieces of the caller's size, and can look ahead. */
export class ByteReader {
  private readonly chunks: AsyncGenerator<Uint8Array>;
  private buffered = NO_BYTES;

  constructor(source: ByteSource) {
    this.chunks = chunksOf(source);
  }

  /** All that has arrived, once that is at least `count` bytes or the source has ended. Nothing is consumed. */
  async peek(count: number): Promise<Uint8Array> {
    const parts = this.buffered.length > 0 ? [this.buffered] : [];
    for (let length = this.buffered.length; length < count;) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
      length += next.value.length;
    }
    return (this.buffered = concat(parts));
  }

  /** The next `count` bytes; fewer only at the end. */
  async read(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.buffered = bytes.subarray(count);
    return bytes.subarray(0, count);
  }

  /** All that has not been consumed. */
  async *rest(): AsyncGenerator<Uint8Array> {
    yield await this.read(this.buffered.length);
    yield* this.chunks;
  }

  /** Releases the source. */
  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }
}
