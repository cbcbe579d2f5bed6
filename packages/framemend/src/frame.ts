import type { PictureType, Plane, VideoFormat } from '@framemend/bitstream-model';
import type { DecodedFrame, DecodedView, StreamInfo } from '@framemend/decoder';
import type { MacroblockClass } from '@framemend/registry';
import { repairedMacroblocks, type Corrected, type Repair, type RepairedMacroblock } from '@framemend/runner';

/** Y, U and V of 8-bit 4:2:0, cropped. */
export type Planes = readonly [Plane, Plane, Plane];

/** What one coded picture lost: a frame, or one of its fields. */
export interface PictureDamage<Class extends string = MacroblockClass> {
  /** 0 for the left or only view, 1 for the right. */
  readonly view: number;
  readonly structure: 'frame' | 'top' | 'bottom';
  readonly type: PictureType;
  /** In macroblocks. */
  readonly mbWidth: number;
  readonly mbHeight: number;
  /** In raster order. */
  readonly lost: readonly RepairedMacroblock<Class>[];
  /** The healers and correctors that changed it once its holes were filled, if any did. */
  readonly correctedBy?: readonly string[];
}

/** How much of an image is a guess. */
export interface Damage<Class extends string = MacroblockClass> {
  readonly lostMacroblocks: number;
  /** Some of it is predicted from samples that were concealed in another picture. */
  readonly inherited: boolean;
  readonly pictures: readonly PictureDamage<Class>[];
}

export interface FrameView<Class extends string = MacroblockClass> {
  readonly planes: Planes;
  readonly damage: Damage<Class>;
}

/** One instant of the video. `planes`, `damage` and `format` are those of the chosen view. */
export interface Frame<Class extends string = MacroblockClass> extends FrameView<Class> {
  /** Its place in display order, from 0. Frames that `onDamage` drops keep their numbers. */
  readonly index: number;
  /** Presentation time in seconds on the input's clock, if it has one. */
  readonly pts?: number;
  /** The seconds in `pts` that make up for the steps back which that clock has taken so far. */
  readonly clockOffset?: number;
  readonly format: VideoFormat;
  readonly stream: StreamInfo;
  /** Left, then right if the stream has it. */
  readonly views: readonly FrameView<Class>[];
  /** `planes` repeats the last undamaged frame, as `onDamage: 'freeze'` asks. */
  readonly frozen: boolean;
}

/** A frame with the coding of its left view, which `planes` may show `altered`. */
export interface CodedFrame extends Frame, Pick<DecodedFrame<unknown>, 'coding'> {
  readonly altered?: boolean;
}

/** Whether any sample may differ from what was sent. */
export const isDamaged = (damage: Damage): boolean => damage.lostMacroblocks > 0 || damage.inherited;

export const mapPlanes = (planes: Planes, change: (plane: Plane, index: number) => Plane): Planes => [
  change(planes[0], 0),
  change(planes[1], 1),
  change(planes[2], 2),
];

export function damageOf(
  { pictures, inheritsDamage, correctors = new Set() }: DecodedView<Repair> & Corrected,
  view: number,
): Damage {
  return {
    lostMacroblocks: pictures.reduce((sum, picture) => sum + picture.lostMacroblocks, 0),
    inherited: inheritsDamage,
    pictures: pictures.map(({ structure, type, mbWidth, mbHeight, repair }) => {
      const lost = repair ? repairedMacroblocks(repair) : [];
      const correctedBy = [...(repair?.healers ?? []), ...correctors];
      return { view, structure, type, mbWidth, mbHeight, lost, ...(correctedBy.length > 0 && { correctedBy }) };
    }),
  };
}

export function combinedDamage(views: readonly FrameView[]): Damage {
  return {
    lostMacroblocks: views.reduce((sum, { damage }) => sum + damage.lostMacroblocks, 0),
    inherited: views.some(({ damage }) => damage.inherited),
    pictures: views.flatMap(({ damage }) => damage.pictures),
  };
}
