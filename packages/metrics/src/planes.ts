import { checkedPlane, type PlainPlane, type Plane } from '@framemend/bitstream-model';

/** The largest 8-bit sample. */
export const PEAK = 255;

/** The two planes with their strides. Throws unless they can be compared sample by sample. */
export function comparable(first: PlainPlane, second: PlainPlane): [Plane, Plane] {
  const [a, b] = [checkedPlane(first, 'the first plane'), checkedPlane(second, 'the second plane')];
  if (a.width !== b.width || a.height !== b.height) {
    throw new RangeError(`cannot compare a ${a.width}x${a.height} plane with a ${b.width}x${b.height} one`);
  }
  if (a.width * a.height === 0) throw new RangeError('cannot compare empty planes');
  return [a, b];
}
