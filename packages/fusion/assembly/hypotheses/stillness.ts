// Detail that lies at the same place in both references stands still, whatever the vectors around it say: surely if
// they lie on either side of the damaged picture, and probably if both are earlier. On a plain background those
// vectors are mostly noise, and would smear the few marks that it has.
import { PATCH_BYTES } from '../layout';
import { times } from '@framemend/kernels/assembly/lanes';
import { Motion } from '../motion/motion';
import { quadrantErrors, quadrantShapeErrors } from '../pictures/errors';
import { Hole } from '../pictures/hole';
import { MARGIN, ROW_BYTES, fetchLuma } from '../pictures/patch';

/** A quadrant is still if moving it by one sample would change it this much more than the passing time did. */
const RATIO_BETWEEN: f32 = 4;
const RATIO_AFTER: f32 = 8;
/** A mean squared error that coding alone may cause. */
const CODING_NOISE: f32 = 1;

const inAnchor = memory.data(PATCH_BYTES, 16);
const inSecond = memory.data(PATCH_BYTES, 16);

/** A mask of the hole's quadrants that are still. */
export function findStill(hole: Hole, motion: Motion): v128 {
  const scene = hole.scene;
  const none = i32x4.splat(0);
  if (!scene.second.present) return none;
  // The past alone is weaker evidence than the other view, or than the motion that stands in for a whole picture.
  if (scene.secondScale > 0 && (scene.other.present || !motion.own.present)) return none;
  fetchLuma(inAnchor, scene.anchor, hole, none, MARGIN);
  fetchLuma(inSecond, scene.second, hole, scene.toSecond(none), 0);
  const change = f32x4.add(quadrantShapeErrors(inAnchor, inSecond), f32x4.splat(CODING_NOISE));
  return f32x4.gt(
    quadrantErrors(inAnchor, inAnchor + ROW_BYTES + 2),
    times(change, scene.secondScale < 0 ? RATIO_BETWEEN : RATIO_AFTER),
  );
}
