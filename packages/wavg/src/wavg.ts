import { fillFromBorders, validSides } from '@framemend/bitstream-model';
import { defineStrategy } from '@framemend/registry';

/** Weighted averaging, the spatial concealment of the H.264 reference decoder. */
export const wavg = defineStrategy({
  name: 'wavg',
  summary: 'Averages the four border samples in the row and column of each sample, weighted by nearness',
  parameters: {
    enoughReceived: {
      type: 'integer',
      min: 1,
      max: 4,
      default: 2,
      summary: 'With this many received sides, concealed neighbours are not used',
    },
  },
  conceal(hole, { enoughReceived }) {
    const sides = validSides(hole, enoughReceived);
    if (sides === 0) return false;
    for (let plane = 0; plane < hole.scene.picture.planes.length; plane++) fillFromBorders(hole, plane, sides);
    return true;
  },
});
