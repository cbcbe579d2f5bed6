import type { Plane, PlainScene } from '@framemend/bitstream-model';
import { repairImageWith } from '@framemend/registry';
import type { Settings } from '@framemend/registry';
import { sobelAdt } from './sobel-adt.js';

/** A copy of a grey or YUV image, with its lost 16x16 blocks filled along the edges around them. */
export function repairImage(image: PlainScene, settings?: Partial<Settings<typeof sobelAdt.parameters>>): Plane[] {
  return repairImageWith(sobelAdt, image, settings);
}
