import type { PlainPlane } from '@framemend/bitstream-model';
import type { RawFrame } from '@framemend/io';
import type { FrameTiming, OutputSource } from '../input.js';

export interface TimedFrame extends RawFrame, FrameTiming {}

/** A frame as a caller gives it. */
export interface PlainFrame extends FrameTiming {
  readonly planes: readonly [PlainPlane, PlainPlane, PlainPlane];
}

/** A video file that appears under its name only once it is whole. */
export interface VideoOutput<Frame = TimedFrame> {
  /** The frame's samples are not used after this has settled. */
  write(frame: Frame): void | Promise<void>;
  finish(): void | Promise<void>;
  /** Removes what was written. It does nothing after `finish`. */
  discard(): void | Promise<void>;
}

export interface VideoOutputOptions {
  /** Paths that must not be overwritten. */
  readonly inputs?: readonly string[];
  /** Asked at the first frame of an `.mp4` or `.mkv`: the file whose sound is copied, and its program. */
  readonly sound?: () => { readonly path: string; readonly program?: number } | undefined;
  /** The input, for the sound that no such file holds. It must not have been read yet. */
  readonly soundFrom?: Pick<OutputSource, 'listenToSound'>;
  readonly onNotice?: (message: string) => void;
}

export interface CodedFileOptions extends Pick<VideoOutputOptions, 'inputs' | 'onNotice'> {
  /** The input, whose sound, subtitles and date come along. It must not have been read yet. */
  readonly soundFrom?: OutputSource;
  /** The input as a file, for sound that only FFmpeg reads. Without it, such an input is copied as it is read. */
  readonly sound?: VideoOutputOptions['sound'];
}

/** How the sound of a program moves: not at all, to PIDs that take the places of earlier ones, or in any other way. */
export type PidChange = 'none' | 'in place' | 'other';

/** What only a reader can tell of the file that FFmpeg is to take the sound from. */
export interface SoundFileChecks {
  pidChangeOf(path: string, program: number): Promise<PidChange>;
  /** The path of an MP4 file, or of a copy in which FFmpeg can pass its damaged fragments. `reserve` names that copy. */
  withFragmentsMended(path: string, reserve: () => string): Promise<string>;
}
