import type { Plane } from '@framemend/bitstream-model';

/** The largest 8-bit sample. */
export const PEAK = 255;

/** Throws a `RangeError` unless the planes can be compared sample by sample. */
export function requireSameSize(a: Plane, b: Plane): void {
  if (a.width !== b.width || a.height !== b.height) {
    throw new RangeError(`cannot compare a ${a.width}x${a.height} plane with a ${b.width}x${b.height} one`);
  }
}
