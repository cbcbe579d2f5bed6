import type { BuiltInConfig } from '../built-ins.js';

export const copy: BuiltInConfig = {
  version: 1,
  description: 'Repeats the previous picture',
  default: [{ use: 'copy' }, { use: 'wavg' }],
};

export const bma: BuiltInConfig = {
  version: 1,
  description: "The reference decoder's way: boundary matching, and weighted averaging in I pictures",
  default: [{ use: 'wavg', pictures: ['I'] }, { use: 'boundary-match', zero: true }, { use: 'wavg' }],
  lostPicture: [{ use: 'motion-copy' }, { use: 'copy' }],
};
