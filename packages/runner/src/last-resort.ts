import { NO_REFERENCE, nearestPicture, validSides } from '@framemend/bitstream-model';
import type { Hole } from '@framemend/bitstream-model';
import { fillFromBorders, fillFromPicture } from '@framemend/kernels';

/** The name under which a `Repair` lists holes that every step of their pipeline declined. */
export const LAST_RESORT = 'last-resort';

/** Repeats the nearest picture; without one, spreads the hole's borders; without those, paints grey. */
export function fillAsLastResort(hole: Hole): void {
  const reference = nearestPicture(hole.scene);
  if (reference !== NO_REFERENCE) fillFromPicture(hole, reference);
  else hole.scene.picture.planes.forEach((_, index) => fillFromBorders(hole, index, validSides(hole)));
}
