import { Vector, scaledQuad } from './vector';

/** The settings that the host cannot honour merely by leaving out a picture or its vectors. */
@unmanaged
export class Options {
  /** The most that are blended in one macroblock. */
  hypotheses: i32 = 0;
  search: bool = false;
  globalMotion: bool = false;
  blend: bool = false;
  overlap: bool = false;
  finish: bool = false;
  /** The time from the damaged picture to `second`, over that to the anchor. Negative if `second` is later. */
  secondScale: f32 = 0;
  /** Added to vectors into `second`, where it is a field of the other parity. */
  secondShift: Vector = 0;
  /** The time to the anchor, in frames. */
  anchorDistance: f32 = 0;
  isIntra: bool = false;
  /** The mean quantisation parameter of the received macroblocks. */
  qp: f32 = 0;
}

export const options = new Options();

/** Continues four displacements to the anchor in a straight line to `second`. */
export function toSecond(motion: v128): v128 {
  return i16x8.add(scaledQuad(motion, options.secondScale), i32x4.splat(options.secondShift));
}

export function vectorToSecond(motion: Vector): Vector {
  return i32x4.extract_lane(toSecond(i32x4.splat(motion)), 0);
}
