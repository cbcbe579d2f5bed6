import type { Plane, PlainScene } from '@framemend/bitstream-model';
import { repairImageWith } from '@framemend/registry';
import type { Settings } from '@framemend/registry';
import { wavg } from './wavg.js';

/** A copy of a grey or YUV image, with its lost 16x16 blocks filled by weighted averaging. */
export function repairImage(image: PlainScene, settings?: Partial<Settings<typeof wavg.parameters>>): Plane[] {
  return repairImageWith(wavg, image, settings);
}
