import { checkedBytes } from '@framemend/bitstream-model';

/** A file that can be read anywhere. An MP4 file whose index comes last needs that. */
export interface SeekableSource {
  /** In bytes. */
  readonly size: number;
  /** The bytes from `start` up to, but without, `end`. */
  read(start: number, end: number): Uint8Array | Promise<Uint8Array>;
}

/** Bytes, whole or in chunks. Chunks are not copied, so a source must not write to one that it has handed over. */
export type ByteSource =
  | Uint8Array
  | ArrayBuffer
  | Blob
  | SeekableSource
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>
  | Iterable<Uint8Array>;

const CHUNK_BYTES = 1 << 18;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const uint16 = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];

export const uint32 = (bytes: Uint8Array, at: number): number => uint16(bytes, at) * 0x10000 + uint16(bytes, at + 2);

/** An unsigned number of `length` bytes. Bytes beyond the end count as zero. */
export function bigEndian(bytes: Uint8Array, at: number, length: number): number {
  let value = 0;
  for (let i = at; i < at + length; i++) value = value * 256 + (bytes[i] ?? 0);
  return value;
}

/** Up to `length` bytes as Latin-1 text. */
export const ascii = (bytes: Uint8Array, at: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + length));

/** The parts as one array; a single part is not copied. */
export function concat(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Random access to `source`, if it allows any. */
export function seekable(source: ByteSource): SeekableSource | undefined {
  if (source instanceof ArrayBuffer) return seekable(new Uint8Array(source));
  if (ArrayBuffer.isView(source)) {
    const bytes = checkedBytes(source, 'the source');
    return { size: bytes.length, read: (start, end) => bytes.subarray(start, end) };
  }
  if (typeof source !== 'object' || source === null || !('size' in source)) return undefined;
  if ('read' in source) return source;
  return {
    size: source.size,
    read: async (start, end) => new Uint8Array(await source.slice(start, end).arrayBuffer()),
  };
}

async function* fileChunks(file: SeekableSource): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += CHUNK_BYTES) yield file.read(at, Math.min(at + CHUNK_BYTES, file.size));
}

/** Not every browser can iterate a `ReadableStream`. */
async function* streamChunks(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

function iterableOf(source: ByteSource): AsyncIterable<Uint8Array> | Iterable<Uint8Array> {
  const file = seekable(source);
  if (file) return fileChunks(file);
  if (typeof source === 'object' && source !== null) {
    if ('getReader' in source) return streamChunks(source);
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return source as AsyncIterable<Uint8Array>;
  }
  throw new TypeError('expected bytes: a Uint8Array, ArrayBuffer, Blob, ReadableStream or an iterable of Uint8Array');
}

/** `source` as plain `Uint8Array` chunks of bounded size. Node's `Buffer` is slower to take views of. */
export async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  for await (const chunk of iterableOf(source)) {
    if (!ArrayBuffer.isView(chunk)) throw new TypeError(`expected chunks of bytes, not of type ${typeof chunk}`);
    if (chunk.BYTES_PER_ELEMENT > 1) checkedBytes(chunk, 'a chunk');
    for (let at = 0; at < chunk.byteLength; at += CHUNK_BYTES) {
      yield new Uint8Array(chunk.buffer, chunk.byteOffset + at, Math.min(CHUNK_BYTES, chunk.byteLength - at));
    }
  }
}
