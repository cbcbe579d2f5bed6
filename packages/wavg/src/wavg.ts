import { MacroblockState, stateAt, validSides } from '@framemend/bitstream-model';
import type { Hole } from '@framemend/bitstream-model';
import { fillFromBorders } from '@framemend/kernels';
import { defineStrategy } from '@framemend/registry';

/** The parameters that say which sides of a hole are used. */
export const sideParameters = {
  enoughReceived: {
    type: 'integer',
    min: 1,
    max: 4,
    default: 2,
    summary: 'With this many received sides, concealed neighbours are not used',
  },
} as const;

/** Fills every plane of a hole from its borders. False if it has none. */
export function average(hole: Hole, enoughReceived: number): boolean {
  const sides = validSides(hole, enoughReceived);
  if (sides === 0) return false;
  for (let plane = 0; plane < hole.scene.picture.planes.length; plane++) fillFromBorders(hole, plane, sides);
  return true;
}

function isNearReceived({ scene, mbX, mbY }: Hole, reach: number): boolean {
  const { macroblocks } = scene.picture;
  const received = (x: number, y: number): boolean => stateAt(macroblocks, x, y) === MacroblockState.received;
  for (let d = Math.min(reach, Math.max(macroblocks.width, macroblocks.height)); d > 0; d--) {
    if (received(mbX, mbY - d) || received(mbX, mbY + d) || received(mbX - d, mbY) || received(mbX + d, mbY))
      return true;
  }
  return false;
}

/** Weighted averaging, the spatial concealment of the H.264 reference decoder. */
export const wavg = defineStrategy({
  name: 'wavg',
  summary: 'Averages the four border samples in the row and column of each sample, weighted by nearness',
  parameters: {
    ...sideParameters,
    reach: {
      type: 'integer',
      min: 0,
      default: 0,
      summary: 'Declines unless a received macroblock lies within this many in the same row or column; 0 for no limit',
    },
  },
  conceal: (hole, { enoughReceived, reach }) =>
    (reach === 0 || isNearReceived(hole, reach)) && average(hole, enoughReceived),
});
