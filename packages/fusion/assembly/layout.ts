// The numbers that the host and the kernels must agree on. Both sides import this, so it is plain TypeScript.

/** The pictures of a `Scene`. */
export enum FrameRole {
  Current,
  Anchor,
  Second,
  Other,
  OtherAnchor,
}

/** The fields of `Motion` that coded vectors can be projected into. */
export enum FieldRole {
  Own,
  Past,
  Ahead,
  CodedDisparity,
  OtherMotion,
  ToCurrent,
  ToAnchor,
}

/** The networks that weigh hypotheses. */
export enum MixerRole {
  Temporal,
  Spatial,
}

/** A patch's luma is a square of this size, with the macroblock in its middle. See pictures/patch.ts. */
export const PATCH_SIZE = 32;
export const PATCH_BYTES = 3 * PATCH_SIZE * PATCH_SIZE;

/** A network's inputs have 8 fractional bits. */
export const VALUE_ONE = 256;
/** Corrections have this many fractional bits. */
export const SIGNAL_BITS = 4;

/**
 * A hole's result is its luma, Cb and Cr with no gaps between the rows. Then come a 16-bit x and y for each quadrant:
 * its displacement to the anchor, if there is one. Last comes a float for each: its expected mean squared error.
 */
export const RESULT_CB = 16 * 16;
export const RESULT_CR = RESULT_CB + 8 * 8;
export const RESULT_MOTION = RESULT_CR + 8 * 8;
export const RESULT_ERRORS = RESULT_MOTION + 4 * 4;
export const RESULT_BYTES = RESULT_ERRORS + 4 * 4;
