import {
  NEIGHBOUR_COUNT,
  NO_REFERENCE,
  holeArea,
  neighbourOf,
  otherView,
  validSides,
} from '@framemend/bitstream-model';
import { BlockMatch } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';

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
    for (let n = 0; n < NEIGHBOUR_COUNT; n++) {
      const neighbour = neighbourOf(hole, n);
      // Concealed neighbours would hand the disparity of one object along a whole row of holes.
      if (!neighbour?.received) continue;
      for (const motion of neighbour.motions)
        if (motion.reference === reference) match.tryVector(reference, motion.x, motion.y);
    }
    if (!match.best) match.search({ reference, x: 0, y: 0 }, rangeX, rangeY);
    return match.commit();
  },
});
