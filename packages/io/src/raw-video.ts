import type { Plane, Ratio, VideoFormat } from '@framemend/bitstream-model';

/** An uncompressed 4:2:0 frame. Its planes have no padding. */
export interface RawFrame {
  readonly planes: readonly [Plane, Plane, Plane];
  readonly format: VideoFormat;
}

/** The value of U and V in grey. */
export const NEUTRAL_CHROMA = 128;

/** Y4M must state a rate. This is the one that players assume for a stream without any. */
export const DEFAULT_FRAME_RATE: Ratio = { numerator: 25, denominator: 1 };

export const Y4M_MAGIC = 'YUV4MPEG2';
export const Y4M_FIELD_ORDERS = { progressive: 'p', 'top-first': 't', 'bottom-first': 'b' } as const;
/** By chroma_sample_loc_type. */
export const Y4M_CHROMA_TAGS = ['420mpeg2', '420jpeg', '420paldv'];
