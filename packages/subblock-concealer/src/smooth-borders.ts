import { validSides } from '@framemend/bitstream-model';
import { fadeSeams } from '@framemend/kernels';
import { defineFilter } from '@framemend/registry';

/** Hides the seam around a concealed macroblock. It changes no sample outside it. */
export const smoothBorders = defineFilter({
  name: 'smooth-borders',
  summary: "Fades the step at a concealed macroblock's border into the macroblock",
  parameters: {
    depth: { type: 'integer', min: 1, max: 8, default: 8, summary: 'How many luma samples inwards it reaches' },
    strength: {
      type: 'number',
      min: 0,
      max: 1,
      default: 0.5,
      summary: 'How much of the step it removes at the border',
    },
  },
  filter(hole, { depth, strength }) {
    const sides = validSides(hole);
    for (let index = 0; index < hole.scene.picture.planes.length; index++) {
      fadeSeams(hole, index, sides, index === 0 ? depth : Math.ceil(depth / 2), strength);
    }
  },
});
