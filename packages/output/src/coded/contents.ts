import type { SideTrack } from '../sound/side-track.js';
import type { VideoTrack } from './video-track.js';

/** All that goes into a file. */
export interface Contents {
  readonly video: VideoTrack;
  /** Only what the container can carry. */
  readonly sides: readonly SideTrack[];
  readonly date: Date | undefined;
}
