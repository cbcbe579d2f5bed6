import type { KnownSound } from '@framemend/transport';

/** Sound that lies in one piece. */
export interface Run {
  readonly packets: readonly { readonly data: Uint8Array; readonly samples: number }[];
}

/** Finds one track's sound in the bytes between units. */
export interface SoundReader {
  readonly format: Omit<KnownSound, 'rate'>;
  /** The sampling rates that the coding allows, the likeliest first. */
  readonly rates: readonly number[];
  /** The sound in a stretch, and between it the lengths of what is not sound. */
  read(bytes: Uint8Array): (Run | number)[];
}

export const samplesIn = ({ packets }: Run): number => packets.reduce((sum, { samples }) => sum + samples, 0);

export const strayIn = (parts: readonly (Run | number)[]): number =>
  parts.reduce<number>((sum, part) => sum + (typeof part === 'number' ? part : 0), 0);
