import type { RepairOptions, RepairedFile } from 'framemend';

export type Container = NonNullable<RepairOptions['container']>;

/** What the page asks to have repaired. */
export interface Job {
  readonly file: Blob;
  readonly container: Container;
  /** How both workers read the file. `like` is a good file of the same camera, for an MP4 that has lost its index. */
  readonly reading: { readonly like?: Blob };
}

/** A frame's damage as a byte. From `lost` up to `wholly`, it rises with the share of its macroblocks that was lost. */
export const Level = { intact: 0, inherited: 1, lost: 2, wholly: 255 } as const;

/** A frame of which a picture is kept. */
export interface Moment {
  readonly index: number;
  /** In seconds from the first frame. */
  readonly time: number;
  /** The number of the damaged stretch that it belongs to, from 1, or 0 if it is intact. */
  readonly stretch: number;
  /** Of its macroblocks, from 0 to 1. */
  readonly lostShare: number;
  readonly after: Blob;
}

/** What has happened since the last `Progress`. */
export interface Progress {
  /** Of the input's bytes, from 0 to 1. */
  readonly readShare: number;
  /** The time of the latest frame. */
  readonly time: number;
  /** One for each new frame. */
  readonly levels: readonly number[];
  readonly added: readonly Moment[];
  /** The indices of moments that are no longer kept. */
  readonly dropped: readonly number[];
}

export interface Result extends RepairedFile {
  readonly stretches: number;
}

/** From the worker that repairs. */
export type RepairReply = { readonly progress: Progress } | { readonly notice: string } | { readonly result: Result };

/** To the worker that does not conceal: first the job, then how many frames to reach, and which of them to show. */
export type BeforeRequest = Job | { readonly frames: number; readonly wanted: readonly number[] };

export interface BeforeReply {
  readonly index: number;
  readonly before: Blob;
}
