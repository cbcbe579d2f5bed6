import type { StereoPacking } from './scene.js';

export interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
}

/** How a stored picture is to be shown: mirrored left to right first, then turned. */
export interface Orientation {
  readonly mirrored: boolean;
  /** In degrees clockwise. */
  readonly rotation: 0 | 90 | 180 | 270;
}

/** What a player needs to know about decoded frames. */
export interface VideoFormat {
  /** After cropping, in luma samples. */
  readonly width: number;
  readonly height: number;
  /** Frames a second, if the stream or its timestamps say. */
  readonly frameRate?: Ratio;
  /** Width to height of one sample, if the stream says. */
  readonly sampleAspect?: Ratio;
  readonly fullRange: boolean;
  readonly fieldOrder: 'progressive' | 'top-first' | 'bottom-first';
  /** The code points of H.264 tables E-3 to E-5, if the stream gives them. */
  readonly colour?: { readonly primaries: number; readonly transfer: number; readonly matrix: number };
  /** chroma_sample_loc_type (figure E-1): 0 is left, 1 centre, 2 top left. */
  readonly chromaLocation: number;
  /** Absent if the planes are shown as they are. */
  readonly orientation?: Orientation;
  readonly packing?: StereoPacking;
}
