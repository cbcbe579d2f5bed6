import type { Orientation, Ratio, Rectangle, VideoFormat } from '@framemend/bitstream-model';

/** What a container says about its pictures, beside what the stream itself says. */
export interface StatedFormat extends Partial<Pick<VideoFormat, 'colour' | 'fullRange' | 'chromaLocation'>> {
  /** The size of the decoded pictures that it describes, in luma samples. */
  readonly width: number;
  readonly height: number;
  /** The part of them that is to be shown. */
  readonly visible?: Rectangle;
  readonly sampleAspect?: Ratio;
  readonly orientation?: Orientation;
  /** The steady frame rates that the timestamps allow, the likeliest first. */
  readonly frameRates?: readonly Ratio[];
}
