import type { BuiltInConfig } from '../built-ins.js';

export const auto: BuiltInConfig = {
  version: 1,
  description: 'The best that runs in real time',
  default: [{ use: 'fusion' }, { use: 'extrapolation' }],
};

export const best: BuiltInConfig = {
  version: 1,
  description: 'As auto, with more hypotheses and a finer search',
  default: [
    { use: 'fusion', hypotheses: 24, search: 2 },
    { use: 'extrapolation', waves: 120 },
  ],
};
