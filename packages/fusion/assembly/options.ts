/** The settings that the host cannot honour merely by leaving out a picture or its vectors. */
@unmanaged
export class Options {
  /** The most that are blended in one macroblock. */
  hypotheses: i32 = 0;
  /** 0 trusts the coded vectors, 1 matches each side of a hole, 2 also each half of a side. */
  search: i32 = 0;
  warp: bool = false;
  blend: bool = false;
  overlap: bool = false;
  finish: bool = false;
  /** The time from the damaged picture to `second`, over that to the anchor. Negative if `second` is later. */
  secondScale: f32 = 0;
  /** The time to the anchor, in frames. */
  anchorDistance: f32 = 0;
  isIntra: bool = false;
  /** The mean quantisation parameter of the received macroblocks. */
  qp: f32 = 0;
}

export const options = new Options();
