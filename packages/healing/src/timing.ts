import type { PictureId, StereoPacking } from '@framemend/bitstream-model';

/** Frames are this far apart in `PictureId.time`, as a rule. */
const FRAME_TIME = 2;

/** How the pictures of one view lie in time. */
export interface Timing {
  /** The time from the picture that it was made for to another, in frames. */
  framesTo(picture: PictureId): number;
  /** Whether a vector between two pictures shows motion, and not disparity. */
  sameView(a: PictureId, b: PictureId): boolean;
}

/** `step` is the difference in `time` from one of the view's frames to the next, if that is known. */
export function timingAround(
  { time }: PictureId,
  packing: StereoPacking | undefined,
  step = packing === 'frames' ? 2 * FRAME_TIME : FRAME_TIME,
): Timing {
  return {
    framesTo: (picture) => (picture.time - time) / step,
    sameView: (a, b) => a.view === b.view && (packing !== 'frames' || (a.time - b.time) % step === 0),
  };
}
