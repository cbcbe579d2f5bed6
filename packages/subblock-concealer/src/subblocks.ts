import { NO_REFERENCE, nearestPicture } from '@framemend/bitstream-model';
import { defineStrategy } from '@framemend/registry';
import { recoverHalves } from './halves.js';
import { parameters } from './parameters.js';
import { recoverQuarters } from './quarters.js';
import { Recovery } from './recovery.js';

/**
 * The two levels of sub-blocks of Guo and Zhao (doi 10.3724/SP.J.1146.2012.00727). It declines only a hole that has
 * no valid side, or no picture to take from.
 */
export const subblocks = defineStrategy({
  name: 'subblocks',
  summary: 'Recovers halves and then 8x8 blocks of the hole, each with a vector found near those of its own neighbours',
  parameters,
  conceal(hole, settings) {
    const recovery = new Recovery(hole, settings);
    if (recovery.sides === 0 || nearestPicture(hole.scene) === NO_REFERENCE) return false;
    if (settings.halves) recoverHalves(recovery);
    recoverQuarters(recovery);
    return true;
  },
});
