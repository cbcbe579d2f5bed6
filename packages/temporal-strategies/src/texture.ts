import { MB_SIZE, Side } from '@framemend/bitstream-model';
import type { Hole } from '@framemend/bitstream-model';

function sadAcross(data: Uint8Array, start: number, along: number, outwards: number): number {
  let sad = 0;
  for (let i = 0, at = start; i < MB_SIZE; i++, at += along) sad += Math.abs(data[at] - data[at + outwards]);
  return sad;
}

/**
 * The SAD between the samples that border a hole on `sides` and those one step further out. Even the true block would
 * have a boundary SAD of about this size.
 */
export function borderTexture({ scene, mbX, mbY }: Hole, sides: number): number {
  const { data, stride } = scene.picture.planes[0];
  const origin = (mbY * stride + mbX) * MB_SIZE;
  return (
    (sides & Side.top ? sadAcross(data, origin - stride, 1, -stride) : 0) +
    (sides & Side.right ? sadAcross(data, origin + MB_SIZE, stride, 1) : 0) +
    (sides & Side.bottom ? sadAcross(data, origin + MB_SIZE * stride, 1, stride) : 0) +
    (sides & Side.left ? sadAcross(data, origin - 1, stride, -1) : 0)
  );
}
