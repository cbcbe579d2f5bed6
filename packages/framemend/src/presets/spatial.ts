// One spatial method for every lost macroblock. A picture that was lost whole has nothing to interpolate from.
import type { BuiltInConfig } from '../built-ins.js';

export const wavg: BuiltInConfig = {
  version: 1,
  description: 'Weighted averaging of the borders of each hole',
  default: [{ use: 'wavg' }],
  lostPicture: [{ use: 'copy' }],
};
