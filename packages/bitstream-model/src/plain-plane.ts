// Planes as callers give them, and the checks at the packages' doors. Each costs a few comparisons, whatever the size.
import { checkedBytes } from './bytes.js';

/** A rectangle of 8-bit samples, as a caller gives it. The sample at (x, y) is `data[y * stride + x]`. */
export interface PlainPlane {
  readonly data: Uint8Array | Uint8ClampedArray;
  readonly width: number;
  readonly height: number;
  /** From the start of one row to that of the next, in samples. By default the width. */
  readonly stride?: number;
}

/** A plane that states its stride, as all do that framemend hands out. */
export interface Plane extends PlainPlane {
  readonly data: Uint8Array;
  readonly stride: number;
}

/** Other multiples say nothing: a view of U that runs to the end of its frame holds twice its samples. */
const RGBA_BYTES = 4;

/** Throws a `RangeError` unless `value` is a whole number of at least `least`. */
export function checkCount(value: number, least: number, name: string, part: string): void {
  if (Number.isInteger(value) && value >= least) return;
  const given = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw new RangeError(`the ${part} of ${name} must be a whole number of ${least} or more, not ${given}`);
}

/**
 * `plane` with its stride, sharing its samples. Throws a `TypeError` that calls it `name` if its data is not of 8-bit
 * samples, and a `RangeError` if its sizes do not fit that data.
 */
export function checkedPlane(plane: PlainPlane, name: string): Plane {
  if (plane?.data === undefined) throw new TypeError(`${name} must be a plane: { data, width, height }`);
  const data = plane.data instanceof Uint8Array ? plane.data : checkedBytes(plane.data, `the data of ${name}`);
  const { width, height, stride = width } = plane;
  checkCount(width, 0, name, 'width');
  checkCount(height, 0, name, 'height');
  checkCount(stride, width, name, 'stride');
  const needed = height > 0 ? (height - 1) * stride + width : 0;
  if (data.length < needed) {
    const shape = `${width}x${height}${stride === width ? '' : ` with a stride of ${stride}`}`;
    throw new RangeError(`${name} is ${shape} and needs ${needed} samples, not ${data.length}`);
  }
  if (plane.stride !== undefined) return data === plane.data ? (plane as Plane) : { data, width, height, stride };
  if (needed > 0 && data.length === RGBA_BYTES * needed) {
    const size = `${data.length} bytes for ${width}x${height} samples`;
    throw new RangeError(`${name} has ${size}, as if of RGBA pixels; give one channel, or state the stride`);
  }
  return { data, width, height, stride };
}

/**
 * As `checkedPlane`, for Y alone or for Y, U and V in 4:2:0. The picture must be of `size` if that is given, and in
 * any case not empty.
 */
export function checkedPlanes(
  planes: readonly PlainPlane[],
  name: string,
  size?: Pick<Plane, 'width' | 'height'>,
): Plane[] {
  if (!Array.isArray(planes)) throw new TypeError(`the planes of ${name} must be an array: [Y] or [Y, U, V]`);
  if (planes.length !== 1 && planes.length !== 3)
    throw new RangeError(`${name} must have 1 or 3 planes, not ${planes.length}`);
  const luma = size ?? planes[0];
  return planes.map((given, index) => {
    const place = `${name}'s plane ${index}`;
    const plane = checkedPlane(given, place);
    const width = index ? Math.ceil(luma.width / 2) : luma.width;
    const height = index ? Math.ceil(luma.height / 2) : luma.height;
    if (plane.width !== width || plane.height !== height)
      throw new RangeError(`${place} is ${plane.width}x${plane.height}, not ${width}x${height}`);
    if (width * height === 0) throw new RangeError(`${place} is empty`);
    return plane;
  });
}
