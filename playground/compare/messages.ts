import type { RandomLoss } from '@framemend/lab';
import type { BuiltInConfig, PictureDamage } from 'framemend';

/** What the page asks the worker to play. */
export interface Comparison {
  readonly file: Blob;
  readonly loss: RandomLoss;
  readonly view: 'left' | 'right';
  /** Loss strikes only the right view, as in the stereo paper. */
  readonly sparesLeft: boolean;
  readonly configs: readonly BuiltInConfig[];
}

/** One frame as one strategy repaired it. */
export interface Repaired {
  readonly image: VideoFrame;
  readonly pictures: readonly PictureDamage[];
  /** Where the image lies in those pictures, in samples: the right view may be their second half. */
  readonly origin: readonly [x: number, y: number];
  /** Of luma, against the frame without added loss, if there is one to compare. */
  readonly meanSquaredError?: number;
}

export interface Step {
  readonly index: number;
  /** What was lost, in words. */
  readonly loss: string;
  /** How the video carries a second view, if it has one: in slices of its own, or packed with the first. */
  readonly stereo?: 'mvc' | 'packed';
  readonly notices: readonly string[];
  readonly sides: readonly Repaired[];
}

/** The worker answers the comparison, and then each `next`, with one `Step`. */
export type Request = Comparison | 'next';
