import { MB_SIZE, NO_REFERENCE, motionAt, nextPicture, previousPicture, storeMotion } from '@framemend/bitstream-model';
import type { Motion, Picture, Scene } from '@framemend/bitstream-model';
import { compensate } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';

const BLOCK = MB_SIZE / 2;
/** The range of a vector's component in H.264 (table A-1). */
const MAX_VECTOR = 8191;

const limited = (value: number): number => Math.max(-MAX_VECTOR, Math.min(MAX_VECTOR, Math.round(value)));

/** The vector into `scene.references[reference]` of what moves as the sample (x, y) of `guide` does. */
function carriedMotion(scene: Scene, guide: Picture, reference: number, x: number, y: number): Motion {
  const motion = motionAt(guide.macroblocks, x, y, 0) ?? motionAt(guide.macroblocks, x, y, 1);
  const target = motion && guide.macroblocks.targets[motion.reference];
  if (!target || target.view !== guide.view || target.time === guide.time) return { reference, x: 0, y: 0 };
  const scale = (scene.references[reference].time - scene.picture.time) / (target.time - guide.time);
  return { reference, x: limited(motion.x * scale), y: limited(motion.y * scale) };
}

/** Motion copy, the reference decoder's way with a picture that was lost whole. It needs no neighbours. */
export const motionCopy = defineStrategy({
  name: 'motion-copy',
  summary: 'Moves the previous picture on, by the vectors that the next or else the previous picture has at this place',
  parameters: {},
  conceal({ scene, mbX, mbY }) {
    const previous = previousPicture(scene);
    if (previous === NO_REFERENCE) return false;
    const next = nextPicture(scene);
    const guide = scene.references[next === NO_REFERENCE ? previous : next];
    for (let y = mbY * MB_SIZE; y < (mbY + 1) * MB_SIZE; y += BLOCK) {
      for (let x = mbX * MB_SIZE; x < (mbX + 1) * MB_SIZE; x += BLOCK) {
        const block = { x, y, width: BLOCK, height: BLOCK };
        const motion = carriedMotion(scene, guide, previous, x, y);
        compensate(scene.picture, scene.references[previous], block, motion.x, motion.y);
        storeMotion(scene.picture.macroblocks, block, motion);
      }
    }
    return true;
  },
});
