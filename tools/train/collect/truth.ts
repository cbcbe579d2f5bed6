// The loss-free decode of a trial, which is what every network aims at.
import { clonePlane, createPlane } from '@framemend/bitstream-model';
import type { PictureId, Plane } from '@framemend/bitstream-model';
import { decode } from '@framemend/decoder';
import { streamOf } from '../decoding.js';
import type { Trial } from '../footage/trials.js';

/** The true luma of a picture of the damaged stream, at its coded size. A lost reference that is never shown has none. */
export type Truth = (picture: PictureId) => Plane | undefined;

const keyOf = ({ time, view }: PictureId): string => `${time} ${view}`;

function framesOf(streams: Trial['intact']) {
  const [left, right] = streams.map(streamOf);
  return decode(left, { right, conceal: () => undefined });
}

function fieldOf({ data, width, height }: Plane, field: PictureId['field']): Plane {
  if (!field) return createPlane(width, height, data);
  return { data: data.subarray(field === 'bottom' ? width : 0), width, height: height / 2, stride: 2 * width };
}

/** Undefined if the damaged stream does not give as many frames as the intact one. */
export async function truthOf({ intact, damaged }: Trial): Promise<Truth | undefined> {
  const lumas: Plane[][] = [];
  for await (const { views } of framesOf(intact)) {
    lumas.push(
      views.map((view) => clonePlane(view.keep!((bytes) => new Uint8Array(bytes), false).pictures[0].planes[0])),
    );
  }
  const byTime = new Map<string, Plane>();
  let count = 0;
  for await (const { views } of framesOf(damaged)) {
    const frame = lumas[count++] ?? [];
    // A frame of interlaced video may be seen as either field too.
    views.forEach(({ pictures: [{ time, view }] }, index) =>
      [0, 1].forEach((later) => byTime.set(keyOf({ time: time + later, view }), frame[index])),
    );
  }
  if (count !== lumas.length) return undefined;
  return (picture) => {
    const luma = byTime.get(keyOf(picture));
    return luma && fieldOf(luma, picture.field);
  };
}
