import type { RebuildJob, Recording } from '@framemend/transport';
import { findAac } from './aac.js';
import { findPcm } from './pcm.js';
import type { SoundReader } from './reader.js';

type Stated = Partial<NonNullable<Recording['sound']>>;

/** A reader, and what an index or the user says of its sound. */
interface FoundSound {
  readonly reader: SoundReader;
  readonly stated: Stated;
}

function asStated(stretches: readonly Uint8Array[], stated: Stated): FoundSound | undefined {
  const { codec } = stated;
  const reader = codec === 'aac' ? findAac(stretches, stated) : findPcm(stretches, { ...stated, codec });
  // The frames themselves say how many channels AAC has.
  const config = reader?.format.channels === stated.channels ? stated.config : undefined;
  return reader && { reader, stated: { ...stated, config } };
}

/** The user's word is final. Another file may have been recorded with other sound, and AAC proves itself. */
export function findSound(
  { assume: { soundFormat }, remains, like }: RebuildJob,
  stretches: readonly Uint8Array[],
): FoundSound | undefined {
  if (soundFormat === 'none' || stretches.length === 0) return undefined;
  const recorded = remains?.sound ?? like?.sound;
  if (soundFormat) {
    const { codec, rate, channels } = soundFormat;
    const agrees = recorded?.codec === codec && recorded.rate === (rate ?? recorded.rate);
    return asStated(stretches, agrees ? { ...recorded, channels: channels ?? recorded.channels } : soundFormat);
  }
  const statedAac = recorded?.codec === 'aac' ? asStated(stretches, recorded) : undefined;
  const aac = statedAac ?? asStated(stretches, { codec: 'aac' });
  return aac ?? asStated(stretches, recorded && recorded.codec !== 'aac' ? recorded : {});
}
