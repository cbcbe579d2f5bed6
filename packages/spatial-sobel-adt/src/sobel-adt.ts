import { defineStrategy } from '@framemend/registry';
import type { Settings } from '@framemend/registry';
import { STRIPS, concealAlongEdges, edgeParameters, oneEndParameter } from './along-edges.js';
import { DIRECTIONS } from './kernel.js';
import type { Kernel } from './kernel.js';
import { adaptiveThreshold } from './threshold.js';

/** The Sobel magnitude that counts as 1. A step from black to white has 4 x 255. */
const UNITS = { levels: 1, samples: 255, step: 4 * 255 } as const;

const parameters = {
  minMagnitude: { type: 'number', min: 0, default: 0.1, summary: 'Tm: weaker gradients are noise' },
  scale: {
    type: 'choice',
    choices: ['levels', 'samples', 'step'],
    default: 'levels',
    summary: 'The unit of gradients: samples run from 0 to 255, or from 0 to 1, or a step from black to white is 1',
  },
  spread: {
    type: 'choice',
    choices: ['deviation', 'variance'],
    default: 'deviation',
    summary: "The measure of the magnitudes' spread in the threshold",
  },
  keepStrongest: {
    type: 'boolean',
    default: true,
    summary: "A side's strongest edges are kept even if the threshold is higher, as it is on a clean step",
  },
  ...oneEndParameter,
  ...edgeParameters,
} as const;

function strongestDirection(tallied: Float32Array): number {
  let strongest = 0;
  for (let direction = 1; direction < DIRECTIONS; direction++) {
    if (tallied[direction] > tallied[strongest]) strongest = direction;
  }
  return strongest;
}

function interpolate(
  { routines, tallied, choices }: Kernel,
  sides: number,
  settings: Settings<typeof parameters>,
): boolean {
  const unit = UNITS[settings.scale];
  let found = false;
  for (let strip = 0; strip < STRIPS; strip++) {
    choices[2 * strip + 1] = 0;
    if (!(sides & (1 << strip))) continue;
    const ceiling = routines.tally(strip, settings.minMagnitude * unit, false);
    if (tallied[DIRECTIONS] === 0) continue;
    const threshold = adaptiveThreshold(tallied, settings.spread, unit);
    routines.tally(strip, settings.keepStrongest ? Math.min(threshold, ceiling) : threshold, true);
    const direction = strongestDirection(tallied);
    choices[2 * strip] = direction;
    choices[2 * strip + 1] = tallied[direction];
    found ||= tallied[direction] > 0;
  }
  if (found) routines.followNearestStrip(settings.oneEnd === 'extend');
  return found;
}

/** The method of Li, Li and Long (doi 10.3788/OPE.20162403.0626). Chroma, and luma without edges, get WAVG. */
export const sobelAdt = defineStrategy({
  name: 'sobel-adt',
  summary: 'Interpolates each sample along the strongest edge nearby, found with a threshold that adapts to each side',
  parameters,
  conceal: (hole, settings) => concealAlongEdges(hole, settings, interpolate),
});
