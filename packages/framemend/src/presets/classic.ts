import type { BuiltInConfig } from '../built-in-plugins.js';

export const copy: BuiltInConfig = {
  version: 1,
  description: 'Repeats the previous picture',
  default: [{ use: 'copy' }, { use: 'wavg' }],
};

export const bma: BuiltInConfig = {
  version: 1,
  description: "The reference decoder's way: boundary matching, and weighted averaging in I pictures",
  default: [
    // Averaging only smears the borders over a large hole, such as the rest of a truncated picture.
    { use: 'wavg', pictures: ['I'], reach: 1 },
    { use: 'boundary-match', zero: true, enoughReceived: 1 },
    { use: 'wavg' },
  ],
  lostPicture: [{ use: 'motion-copy' }, { use: 'copy' }],
};
