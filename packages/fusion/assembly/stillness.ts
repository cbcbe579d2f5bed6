// Detail that lies at the same place in both references stands still, whatever the vectors around it say: surely if
// they lie on either side of the damaged picture, and probably if both are earlier. On a plain background those
// vectors are mostly noise, and would smear the few marks that it has.
import { quadrantErrors, quadrantShapeErrors } from './errors';
import { anchor, other, second } from './frame';
import { Source, hypothesis } from './hypothesis';
import { lanesAt, setLanes, times } from './lanes';
import { NODES, normalise, weightsOf } from './mixer';
import { own } from './motion';
import { options, toSecond } from './options';
import { MARGIN, PATCH_BYTES, ROW_BYTES, fetchLuma } from './patch';

/** A quadrant is still if moving it by one sample would change it this much more than the passing time did. */
const RATIO_BETWEEN: f32 = 4;
const RATIO_AFTER: f32 = 8;
/** A mean squared error that coding alone may cause. */
const CODING_NOISE: f32 = 1;
/** Added to the weight of a hypothesis without motion where the picture is still. All weights summed to 1 before. */
const WEIGHT_BETWEEN: f32 = 4;
const WEIGHT_AFTER: f32 = 0.5;

const inAnchor = memory.data(PATCH_BYTES, 16);
const inSecond = memory.data(PATCH_BYTES, 16);

/** A mask of the quadrants of the entered hole that are still. */
export let still = i32x4.splat(0);

export function findStill(): void {
  still = i32x4.splat(0);
  if (!second.present) return;
  // The past alone is weaker evidence than the other view, or than the motion that stands in for a whole picture.
  if (options.secondScale > 0 && (other.present || !own.present)) return;
  fetchLuma(inAnchor, anchor, still, MARGIN);
  fetchLuma(inSecond, second, toSecond(still), 0);
  const change = f32x4.add(quadrantShapeErrors(inAnchor, inSecond), f32x4.splat(CODING_NOISE));
  still = f32x4.gt(
    quadrantErrors(inAnchor, inAnchor + ROW_BYTES + 2),
    times(change, options.secondScale < 0 ? RATIO_BETWEEN : RATIO_AFTER),
  );
}

/** Moves weight to the hypotheses without motion, in the quadrants that are still. */
export function favourStill(count: i32): void {
  if (!v128.any_true(still)) return;
  for (let index = 0; index < count; index++) {
    const guess = hypothesis(index);
    if (guess.source > Source.Second || v128.any_true(guess.motion)) continue;
    const extra = v128.and(still, f32x4.splat(options.secondScale < 0 ? WEIGHT_BETWEEN : WEIGHT_AFTER));
    for (let node = 0; node < NODES; node++)
      setLanes(weightsOf(index), node, f32x4.add(lanesAt(weightsOf(index), node), extra));
  }
  normalise(count);
}
