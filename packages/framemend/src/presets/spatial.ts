// One spatial method for every lost macroblock. A picture that was lost whole has nothing to interpolate from.
import type { BuiltInConfig } from '../built-in-plugins.js';

export const wavg: BuiltInConfig = {
  version: 1,
  description: 'Weighted averaging of the borders of each hole',
  default: [{ use: 'wavg' }],
  lostPicture: [{ use: 'copy' }],
};

export const sobelAdt: BuiltInConfig = {
  version: 1,
  description: 'Li, Li and Long: interpolation along edges found with an adaptive threshold',
  default: [{ use: 'sobel-adt' }],
  lostPicture: [{ use: 'copy' }],
};

export const directional: BuiltInConfig = {
  version: 1,
  description: 'Interpolation along the dominant edge, found with a fixed threshold',
  default: [{ use: 'directional' }],
  lostPicture: [{ use: 'copy' }],
};

export const mdi: BuiltInConfig = {
  version: 1,
  description: 'Interpolation along all significant edges, blended by strength',
  default: [{ use: 'mdi' }],
  lostPicture: [{ use: 'copy' }],
};
