import type { Rectangle, VideoFormat } from '@framemend/bitstream-model';
import type { SoundListener } from '@framemend/io';

/** What an output asks of the input that it is made from. A `VideoInput` of `@framemend/transport` has it. */
export interface OutputSource {
  summary(): { readonly container?: string };
  statedFormat?(
    pts: number,
  ): { readonly width: number; readonly height: number; readonly visible?: Rectangle } | undefined;
  listenToSound?(listener: SoundListener): void;
}

/** When and how a frame is shown. */
export interface FrameTiming {
  readonly format: VideoFormat;
  /** In seconds, on the clock of the input. */
  readonly pts?: number;
  /** The seconds in `pts` that make up for that clock's steps back, and by which the input's sound is moved too. */
  readonly clockOffset?: number;
}
