import { defineCorrector } from '@framemend/registry';
import { parameters } from './parameters.js';
import { sweep } from './sweep.js';

/** Corrects damaged pictures from the good ones that follow, and interpolates across runs of lost ones. */
export const hindsight = defineCorrector({
  name: 'hindsight',
  summary: 'Carries what later pictures reveal back along the vectors, and interpolates across lost pictures',
  parameters,
  correct: (stretch, settings) => sweep(stretch, settings),
});
