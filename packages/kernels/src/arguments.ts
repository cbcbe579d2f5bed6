// WebAssembly would read and write wherever wrong arguments point. Pictures in a decoder's memory need no check.
import { MB_SIZE, checkedPlanes } from '@framemend/bitstream-model';
import type { Picture, PlainPlane, Rectangle } from '@framemend/bitstream-model';

/** A `Picture`, or only the planes of one. */
export interface PictureSamples extends Partial<Omit<Picture, 'planes'>> {
  readonly planes: readonly PlainPlane[];
}

/** What the kernels use of a picture. */
export type Samples = Pick<Picture, 'planes' | 'memory'>;

/** The samples of `picture`, which must be as large as `like`. */
export function samplesOf(picture: PictureSamples, name: string, like?: Samples): Samples {
  return picture.memory ? (picture as Samples) : { planes: checkedPlanes(picture.planes, name, like?.planes[0]) };
}

/** Throws a `RangeError` for a block that does not fit the kernels' work areas. */
export function checkBlockSize({ width, height }: Rectangle): void {
  if (width > 0 && width <= MB_SIZE && height > 0 && height <= MB_SIZE) return;
  throw new RangeError(`a block has 8 or 16 samples a side, not ${width}x${height}`);
}
