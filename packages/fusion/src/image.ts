import { clonePlane, createScene, visiblePlanes } from '@framemend/bitstream-model';
import type { Plane, PlainScene } from '@framemend/bitstream-model';
import { applyStrategy } from '@framemend/registry';
import { extrapolation } from './extrapolation.js';
import { fusion } from './fusion.js';
import type { FusionSettings } from './parameters.js';

/**
 * A copy of a grey or YUV image with its lost 16x16 blocks filled: from its references if it has any, or else from
 * the image itself. `settings` are those of `fusion`.
 */
export function repairImage(image: PlainScene, settings?: Partial<FusionSettings>): Plane[] {
  const scene = createScene(image);
  if (applyStrategy(fusion, scene, settings) > 0) applyStrategy(extrapolation, scene);
  return visiblePlanes(scene).map(clonePlane);
}
