import { auto } from './auto.js';
import { bma, copy } from './classic.js';
import { directional, mdi, sobelAdt, wavg } from './spatial.js';

/** The configs that have a name. `auto` is the default. */
export const presets = {
  auto,
  copy,
  wavg,
  bma,
  'sobel-adt': sobelAdt,
  directional,
  mdi,
} as const;

export type PresetName = keyof typeof presets;
