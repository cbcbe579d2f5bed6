import type { Orientation } from '@framemend/bitstream-model';

/** How far, in degrees, a turn may be from a multiple of a right angle. */
const ANGLE_TOLERANCE = 1;

/** A mirroring, then a turn by `degrees` clockwise. Undefined if that changes nothing or is no right angle. */
export function orientationOf(mirrored: boolean, degrees: number): Orientation | undefined {
  const quarters = Math.round(degrees / 90);
  if (!(Math.abs(degrees - 90 * quarters) < ANGLE_TOLERANCE)) return undefined;
  const rotation = (90 * (quarters & 3)) as Orientation['rotation'];
  return mirrored || rotation ? { mirrored, rotation } : undefined;
}
