import { NO_REFERENCE, nearestPicture } from '@framemend/bitstream-model';
import { fillFromPicture } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';

/** Temporal replacement. A view's first picture, which has no previous one, takes the next or the other view's. */
export const copy = defineStrategy({
  name: 'copy',
  summary: "Repeats the macroblock at the same place in this view's previous picture",
  parameters: {},
  conceal(hole) {
    const reference = nearestPicture(hole.scene);
    if (reference === NO_REFERENCE) return false;
    fillFromPicture(hole, reference);
    return true;
  },
});
