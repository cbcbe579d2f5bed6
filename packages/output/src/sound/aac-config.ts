// The AudioSpecificConfig of the usual profiles of AAC (ISO/IEC 14496-3, 1.6.2.1 and 4.4.1).
import { AAC_FRAME_SAMPLES, AAC_RATES, Bits, type MatroskaSound } from '@framemend/io';

const ObjectType = { longTermPrediction: 4, bandReplication: 5, parametricStereo: 29 } as const;
const SHORT_FRAME_SAMPLES = 960;
/** By channelConfiguration (table 1.19). */
const CHANNELS = [0, 1, 2, 3, 4, 5, 6, 8];

/** Of the core, under any band replication. */
export interface AacConfig {
  readonly objectType: number;
  readonly rateIndex: number;
  readonly layout: number;
  readonly samples: number;
}

/** Undefined for another profile, an unusual rate, or channels that only a program config element describes. */
export function readAacConfig(bits: Bits): AacConfig | undefined {
  const [outer, rateIndex, layout] = [bits.read(5), bits.read(4), bits.read(4)];
  const isExtended = outer === ObjectType.bandReplication || outer === ObjectType.parametricStereo;
  if (isExtended) bits.read(4);
  const objectType = isExtended ? bits.read(5) : outer;
  const [isShort, extras] = [bits.read(1), bits.read(2)];
  const isUsual = objectType > 0 && objectType <= ObjectType.longTermPrediction && extras === 0;
  if (!isUsual || !AAC_RATES[rateIndex] || !CHANNELS[layout]) return undefined;
  return { objectType, rateIndex, layout, samples: isShort ? SHORT_FRAME_SAMPLES : AAC_FRAME_SAMPLES };
}

export const aacConfigOf = ({ codecId, codecPrivate }: MatroskaSound): AacConfig | undefined =>
  codecId === 'A_AAC' && codecPrivate ? readAacConfig(new Bits(codecPrivate)) : undefined;

/** Decoders find band replication by themselves. */
export function aacCodec({ objectType, rateIndex, layout, samples }: AacConfig): MatroskaSound {
  const config = (objectType << 11) | (rateIndex << 7) | (layout << 3) | (samples === SHORT_FRAME_SAMPLES ? 4 : 0);
  return {
    codecId: 'A_AAC',
    rate: AAC_RATES[rateIndex],
    channels: CHANNELS[layout],
    codecPrivate: Uint8Array.of(config >> 8, config),
  };
}
