import type { Macroblocks, PictureId } from './macroblocks.js';
import type { Plane } from './plane.js';

/** A frame, or one field of an interlaced frame, at its coded size: a whole number of macroblocks. */
export interface Picture extends PictureId {
  /** Y, then U and V at half the size. A grey picture has Y alone. */
  readonly planes: readonly Plane[];
  readonly macroblocks: Macroblocks;
  /** The kernels' memory, if the planes lie in one. SIMD routines then work on them in place. */
  readonly memory?: object;
}

/** The longest look-ahead that a user may ask for, in pictures. */
export const MAX_LOOKAHEAD = 16;

/** A picture that has been parsed but not yet decoded: its vectors are known and its samples are not. */
export interface UpcomingPicture extends PictureId {
  readonly macroblocks: Macroblocks;
}
