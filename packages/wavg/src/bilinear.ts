import { MB_SIZE, MacroblockState, stateAt } from '@framemend/bitstream-model';
import type { Hole, Plane } from '@framemend/bitstream-model';
import { defineStrategy } from '@framemend/registry';
import { average, sideParameters } from './wavg.js';

const BLOCK = MB_SIZE / 2;

function meanOfBlock({ data, stride }: Plane, left: number, top: number): number {
  let sum = 0;
  for (let y = top; y < top + BLOCK; y++) {
    for (let x = left; x < left + BLOCK; x++) sum += data[y * stride + x];
  }
  return sum / (BLOCK * BLOCK);
}

/** The largest difference between the luma means of the valid 8x8 blocks around a hole. */
function spreadOfMeans({ scene: { picture }, mbX, mbY }: Hole): number {
  let least = Infinity;
  let most = -Infinity;
  for (let y = mbY * MB_SIZE - BLOCK; y <= (mbY + 1) * MB_SIZE; y += BLOCK) {
    for (let x = mbX * MB_SIZE - BLOCK; x <= (mbX + 1) * MB_SIZE; x += BLOCK) {
      if (stateAt(picture.macroblocks, x >> 4, y >> 4) === MacroblockState.lost) continue;
      const mean = meanOfBlock(picture.planes[0], x, y);
      least = Math.min(least, mean);
      most = Math.max(most, mean);
    }
  }
  return most - least;
}

/** What Guo and Zhao (doi 10.3724/SP.J.1146.2012.00727) use for a smooth hole of the intra class. */
export const bilinear = defineStrategy({
  name: 'bilinear',
  summary: 'Interpolates between the borders of a hole in a smooth area, and declines any other',
  parameters: {
    maxDifference: {
      type: 'number',
      min: 0,
      default: 10,
      summary: 'An area is smooth if the luma means of the twelve neighbours differ by less than this',
    },
    ...sideParameters,
  },
  conceal: (hole, settings) => spreadOfMeans(hole) < settings.maxDifference && average(hole, settings.enoughReceived),
});
