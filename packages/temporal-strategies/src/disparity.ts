import { NO_REFERENCE, holeArea, otherView, validSides } from '@framemend/bitstream-model';
import { BlockMatch } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';
import { neighbourVectors } from './candidates.js';

/** Disparity compensation. It declines where there is no other view. */
export const disparity = defineStrategy({
  name: 'disparity',
  summary: "Takes the block from the other view, by the best of the neighbours' disparity vectors or else by a search",
  parameters: {
    rangeX: { type: 'integer', min: 0, max: 512, default: 64, summary: 'How far the search goes sideways, in samples' },
    rangeY: { type: 'integer', min: 0, max: 64, default: 2, summary: 'How far it goes up and down, in samples' },
  },
  conceal(hole, { rangeX, rangeY }) {
    const reference = otherView(hole.scene);
    if (reference === NO_REFERENCE) return false;
    const match = new BlockMatch(hole.scene, holeArea(hole), validSides(hole), 'around');
    for (const motion of neighbourVectors(hole, 'disparity')) match.tryVector(motion.reference, motion.x, motion.y);
    if (!match.best) match.search({ reference, x: 0, y: 0 }, rangeX, rangeY);
    return match.commit();
  },
});
