// How much brighter the received samples are than the blends, across the picture.
import { Blends } from '../blending/blend';
import { Field } from '../motion/field';
import { Hole } from '../pictures/hole';
import { MB_SIZE, SIDES } from '../pictures/macroblock';
import { Scene } from '../pictures/scene';
import { placeOnSide } from './corrections';

/** The mean of what the blend's luma lacks along the received sides of a hole, which must have one. */
function meanMismatch(hole: Hole, blend: usize): f32 {
  const stride = hole.scene.current.stride;
  const luma = hole.scene.current.luma + hole.top * stride + hole.left;
  let sum = 0;
  let count = 0;
  for (let side = 0; side < SIDES; side++) {
    if (!hole.hasSide(side)) continue;
    for (let along = MB_SIZE / 2; along < MB_SIZE + MB_SIZE / 2; along += 2, count++) {
      const place = placeOnSide(side, along, MB_SIZE);
      sum += i32(load<u8>(luma + (place >> 5) * stride + (place & 31))) - i32(load<u8>(blend + place));
    }
  }
  return f32(sum) / f32(count);
}

/** Interpolates the mean mismatch of the holes that have received sides. It is the x of each hole's first cell. */
export function measureOffsets(scene: Scene, blends: Blends): Field {
  const offsets = new Field(scene.mbWidth, scene.mbHeight);
  const hole = new Hole(scene);
  for (let index = 0; index < scene.holeCount; index++) {
    hole.visit(index);
    if (!hole.hasBorder) continue;
    offsets.offer(2 * hole.mbX, 2 * hole.mbY, f32x4(meanMismatch(hole, blends.samplesOf(index)), 0, 0, 0), 1);
  }
  if (scene.hasDeepHole()) offsets.complete();
  return offsets;
}
