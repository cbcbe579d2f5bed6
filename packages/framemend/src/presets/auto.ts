import type { BuiltInConfig } from '../built-ins.js';

export const auto: BuiltInConfig = {
  version: 1,
  description: 'The best that runs in real time',
  default: [{ use: 'fusion' }, { use: 'extrapolation' }],
};

export const best: BuiltInConfig = {
  version: 1,
  description: 'As auto, with a wider search and texture extrapolation mixed in; several times slower',
  default: [
    { use: 'fusion', hypotheses: 20, search: 2, spatial: true },
    { use: 'extrapolation', waves: 120 },
  ],
};
