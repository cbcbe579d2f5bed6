// How the readers of an input hand their sound to its listener, if it has one.
import type { NalUnit, NalUnitStream } from '@framemend/bitstream-model';
import { chunksOf, type SeekableSource } from '../bytes.js';
import type { DemuxContext, VideoInput } from '../input.js';
import type { SoundListener } from './packet.js';

async function* told(batches: NalUnitStream, context: DemuxContext): AsyncGenerator<readonly NalUnit[]> {
  for await (const units of batches) {
    context.listener?.units(units);
    yield units;
  }
}

/** The parts of a `VideoInput` that concern its sound. */
export const withSound = (
  units: NalUnitStream,
  context: DemuxContext,
): Pick<VideoInput, 'units' | 'listenToSound'> => ({
  units: told(units, context),
  listenToSound: (listener) => void (context.sound = context.listener = listener),
});

async function* copying(chunks: AsyncGenerator<Uint8Array>, listener: SoundListener): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    listener.bytes(chunk);
    yield chunk;
  }
}

/** Gives the listener all of a container: at once if it is a `file`, and otherwise as the returned chunks are read. */
export async function copied(
  chunks: AsyncGenerator<Uint8Array>,
  file: SeekableSource | undefined,
  { listener }: DemuxContext,
): Promise<AsyncGenerator<Uint8Array>> {
  if (listener && file) for await (const chunk of chunksOf(file)) listener.bytes(chunk);
  return listener && !file ? copying(chunks, listener) : chunks;
}
