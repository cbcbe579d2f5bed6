import { chunksOf, type SeekableSource, type SoundListener } from '@framemend/io';

async function* copying(chunks: AsyncGenerator<Uint8Array>, listener: SoundListener): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    listener.bytes(chunk);
    yield chunk;
  }
}

/** Gives a listener all of a container: at once if it is a `file`, and otherwise as the returned chunks are read. */
export async function copied(
  chunks: AsyncGenerator<Uint8Array>,
  file: SeekableSource | undefined,
  listener: SoundListener | undefined,
): Promise<AsyncGenerator<Uint8Array>> {
  if (listener && file) for await (const chunk of chunksOf(file)) listener.bytes(chunk);
  return listener && !file ? copying(chunks, listener) : chunks;
}
