// The strategies that pool the edges of all sides, found with one fixed threshold.
import { defineStrategy } from '@framemend/registry';
import { STRIPS, concealAlongEdges, edgeParameters, oneEndParameter } from './along-edges.js';
import { DIRECTIONS } from './kernel.js';
import type { Kernel } from './kernel.js';

const THRESHOLD = {
  type: 'number',
  min: 0,
  default: 0,
  summary: 'The Sobel magnitude that an edge must exceed; a step of one grey level has 4',
} as const;

const MIN_SHARE = {
  type: 'number',
  min: 0,
  max: 1,
  summary: "A direction is used if it has this share of the strongest one's strength",
} as const;

const strengths = new Float32Array(DIRECTIONS);

/** Puts into the kernel's choices the significant directions of the edges that enter the hole, and counts them. */
function chooseDirections(
  { routines, tallied, choices }: Kernel,
  sides: number,
  threshold: number,
  minShare: number,
): number {
  strengths.fill(0);
  let strongest = 0;
  for (let strip = 0; strip < STRIPS; strip++) {
    if (!(sides & (1 << strip))) continue;
    routines.tally(strip, threshold, true);
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      strengths[direction] += tallied[direction];
      strongest = Math.max(strongest, strengths[direction]);
    }
  }
  let count = 0;
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    if (strengths[direction] === 0 || strengths[direction] < minShare * strongest) continue;
    choices[2 * count] = direction;
    choices[2 * count++ + 1] = strengths[direction];
  }
  return count;
}

/** Directional interpolation, a baseline of the ADT paper. */
export const directional = defineStrategy({
  name: 'directional',
  summary: 'Interpolates the whole hole along the dominant edge direction, found with a fixed threshold',
  parameters: { threshold: THRESHOLD, ...oneEndParameter, ...edgeParameters },
  conceal: (hole, settings) =>
    concealAlongEdges(hole, settings, (kernel, sides) => {
      const found = chooseDirections(kernel, sides, settings.threshold, 1) > 0;
      if (found) kernel.routines.blendDirections(1, settings.oneEnd === 'extend');
      return found;
    }),
});

/** Multi-directional interpolation, a baseline of the ADT paper. */
export const mdi = defineStrategy({
  name: 'mdi',
  summary: 'Interpolates along every significant edge direction, and blends the results by strength',
  parameters: {
    threshold: THRESHOLD,
    minShare: { ...MIN_SHARE, default: 0.25 },
    ...oneEndParameter,
    ...edgeParameters,
  },
  conceal: (hole, settings) =>
    concealAlongEdges(hole, settings, (kernel, sides) => {
      const count = chooseDirections(kernel, sides, settings.threshold, settings.minShare);
      if (count > 0) kernel.routines.blendDirections(count, settings.oneEnd === 'extend');
      return count > 0;
    }),
});

/** What Guo and Zhao (doi 10.3724/SP.J.1146.2012.00727) use for a textured hole of the intra class. */
export const minimumSpan = defineStrategy({
  name: 'minimum-span',
  summary:
    'Interpolates each sample between the two border samples that differ least, on a line near an edge direction',
  parameters: {
    threshold: THRESHOLD,
    minShare: { ...MIN_SHARE, default: 0.75 },
    turns: {
      type: 'integer',
      min: 0,
      max: 4,
      default: 1,
      summary: 'How far the search goes to either side of a direction, in steps of 5.625 degrees',
    },
    ...edgeParameters,
  },
  conceal: (hole, settings) =>
    concealAlongEdges(hole, settings, (kernel, sides) => {
      const count = chooseDirections(kernel, sides, settings.threshold, settings.minShare);
      if (count > 0) kernel.routines.followLeastSpan(count, settings.turns);
      return count > 0;
    }),
});
