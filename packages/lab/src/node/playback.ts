// What a trial is given to score, whichever decoder it comes from.
import type { Plane, VideoFormat } from '@framemend/bitstream-model';
import type { CodedPicture } from '@framemend/decoder';
import type { Repair } from '@framemend/runner';

/** An instant as it is shown. The planes are valid until the next is asked for. */
export interface Shown {
  readonly format: VideoFormat;
  /** In seconds, where the decoder has a clock. */
  readonly pts?: number;
  readonly views: readonly {
    readonly planes: readonly Plane[];
    /** What was lost, and what was done about it, where the decoder tells. */
    readonly pictures?: readonly CodedPicture<Repair<string>>[];
    readonly inheritsDamage?: boolean;
  }[];
}

/** One decode of a damaged stream. */
export interface Playback {
  /** One for each picture of the loss-free stream, in display order: undefined where the last stays on the screen. */
  readonly frames: AsyncGenerator<Shown | undefined>;
  /** The milliseconds that the frames taken so far cost, and the part of them spent concealing, if that is known. */
  times(): Promise<{ readonly decodeMs: number; readonly concealMs?: number }>;
}
