import type { MatroskaSound } from '@framemend/io';

/** By the tag that begins a WAVEFORMATEX. */
const G711: Readonly<Record<number, PlainSamples>> = {
  6: { coding: 'alaw', bytes: 1, silence: 0xd5 },
  7: { coding: 'ulaw', bytes: 1, silence: 0xff },
};

/** Sound in which every sample stands alone. */
export interface PlainSamples {
  /** As WebCodecs names it. */
  readonly coding: string;
  /** Of one sample of one channel. */
  readonly bytes: number;
  /** The value of every byte of silence. */
  readonly silence: number;
}

export function plainSamplesOf({ codecId, codecPrivate, bits = 0 }: MatroskaSound): PlainSamples | undefined {
  if (codecId === 'A_MS/ACM') return codecPrivate?.[1] === 0 ? G711[codecPrivate[0]] : undefined;
  const bytes = bits / 8;
  if (codecId === 'A_PCM/FLOAT/IEEE')
    return [4, 8].includes(bytes) ? { coding: `pcm-f${bits}`, bytes, silence: 0 } : undefined;
  if (!codecId.startsWith('A_PCM/INT/') || ![1, 2, 3, 4].includes(bytes)) return undefined;
  if (bytes === 1) return { coding: 'pcm-u8', bytes, silence: 0x80 };
  return { coding: `pcm-s${bits}${codecId.endsWith('BIG') ? 'be' : ''}`, bytes, silence: 0 };
}

export const isPlainSamples = (codec: MatroskaSound | undefined): boolean =>
  codec !== undefined && plainSamplesOf(codec) !== undefined;
