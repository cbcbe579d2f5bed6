import type { RandomLoss } from '@framemend/lab';
import type { PictureDamage, PresetName } from 'framemend';

/** What the page asks the worker to play. */
export interface Comparison {
  readonly file: Blob;
  readonly loss: RandomLoss;
  readonly strategies: readonly PresetName[];
}

/** One frame as one strategy repaired it. */
export interface Repaired {
  readonly image: VideoFrame;
  readonly pictures: readonly PictureDamage[];
  /** Of luma, against the frame without added loss, if there is one to compare. */
  readonly meanSquaredError?: number;
}

export interface Step {
  readonly index: number;
  /** What was lost, in words. */
  readonly loss: string;
  readonly sides: readonly Repaired[];
}

/** The worker answers the comparison, and then each `next`, with one reply. */
export type Request = Comparison | 'next';
export type Reply = Step | { readonly error: string };
