// Copies of a decoder's frames that outlive its buffers.
import type { OutputPicture, PictureType, Plane, VideoFormat } from '@framemend/bitstream-model';

/** What is needed of one view of a decoder's frame. `DecodedView` of `@framemend/decoder` describes each part. */
interface FinishedView {
  readonly planes: readonly Plane[];
  readonly inheritsDamage: boolean;
  readonly pictures: readonly {
    readonly type: PictureType;
    readonly mbWidth: number;
    readonly mbHeight: number;
    readonly lostMacroblocks: number;
  }[];
  keep?(
    allocate: (bytes: number) => Uint8Array,
    asFields: boolean,
  ): { readonly planes: readonly Plane[]; readonly pictures: readonly OutputPicture[] };
}

/** What hindsight adds to each view of a frame that it held. */
export interface Corrected {
  /** The correctors that changed it. */
  readonly correctors?: ReadonlySet<string>;
}

/** What is needed of a decoder's frame. */
export interface FinishedFrame {
  readonly views: readonly FinishedView[];
  readonly format: VideoFormat;
}

export interface KeptFrame<Frame extends FinishedFrame> {
  readonly frame: Frame;
  /** Its pictures, each with the correctors of its view. */
  readonly pictures: ReadonlyMap<OutputPicture, Set<string>>;
  readonly buffers: readonly Uint8Array[];
  /** The memory that it takes. */
  readonly bytes: number;
}

export const lostShare = ({ pictures }: FinishedView): number =>
  pictures.reduce((sum, { lostMacroblocks, mbWidth, mbHeight }) => sum + lostMacroblocks / (mbWidth * mbHeight), 0) /
  pictures.length;

export const isDamaged = ({ views }: FinishedFrame): boolean =>
  views.some((view) => view.inheritsDamage || lostShare(view) > 0);

/** Macroblock data takes this much for each byte of samples. */
const DATA_PER_SAMPLE = 0.48;

/** Reuses the buffers of samples, so that memory does not wait for the garbage collector. */
export class Shelf {
  private free: Uint8Array[] = [];

  keep<Frame extends FinishedFrame>(frame: Frame): KeptFrame<Frame> {
    const buffers: Uint8Array[] = [];
    const allocate = (bytes: number): Uint8Array => {
      this.free = this.free.filter(({ length }) => length === bytes);
      buffers.push(this.free.pop() ?? new Uint8Array(bytes));
      return buffers.at(-1)!;
    };
    const pictures = new Map<OutputPicture, Set<string>>();
    const views = frame.views.map((view) => {
      if (!view.keep) throw new TypeError('hindsight needs frames as a decoder gives them');
      const kept = view.keep(allocate, frame.format.fieldOrder !== 'progressive');
      const correctors = new Set<string>();
      for (const picture of kept.pictures) pictures.set(picture, correctors);
      return { ...view, planes: kept.planes, keep: undefined, correctors };
    });
    const bytes = buffers.reduce((sum, { length }) => sum + length * (1 + DATA_PER_SAMPLE), 0);
    return { frame: { ...frame, views }, pictures, buffers, bytes };
  }

  giveBack({ buffers }: KeptFrame<FinishedFrame>): void {
    this.free.push(...buffers);
  }
}
