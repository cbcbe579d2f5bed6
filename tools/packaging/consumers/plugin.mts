// A plug-in in TypeScript: type-checked against `framemend/plugin`, then given to the installed command.
import { NO_REFERENCE, clonePlane, compensate, defineStrategy, holeArea, previousPicture } from 'framemend/plugin';

clonePlane({ data: new Uint8ClampedArray(4), width: 2, height: 2 });
// @ts-expect-error: samples have 8 bits
export const wrong = () => clonePlane({ data: new Float32Array(4), width: 2, height: 2 });

export default defineStrategy({
  name: 'still',
  summary: 'Predicts a hole with one fixed vector',
  parameters: { x: { type: 'integer', default: 0, summary: 'In quarter samples' } },
  conceal(hole, { x }) {
    const reference = previousPicture(hole.scene);
    if (reference === NO_REFERENCE) return false;
    compensate(hole.scene.picture, hole.scene.references[reference], holeArea(hole), x, 0);
    return true;
  },
});
