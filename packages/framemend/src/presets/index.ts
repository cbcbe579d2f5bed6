import { auto, best } from './auto.js';
import { bma, copy } from './classic.js';
import { directional, mdi, sobelAdt, wavg } from './spatial.js';
import { disparity, motionClass, motionClassAdt, stereoBma } from './stereo.js';

/** The configs that have a name. `auto` is the default. */
export const presets = {
  auto,
  best,
  copy,
  wavg,
  bma,
  'sobel-adt': sobelAdt,
  directional,
  mdi,
  'motion-class': motionClass,
  'motion-class-adt': motionClassAdt,
  disparity,
  'stereo-bma': stereoBma,
} as const;

export type PresetName = keyof typeof presets;
