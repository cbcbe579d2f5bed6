import type { BuiltInConfig } from '../built-ins.js';

export const auto: BuiltInConfig = {
  version: 1,
  description: 'The best that runs in real time',
  default: [{ use: 'fusion' }, { use: 'extrapolation' }],
};

export const best: BuiltInConfig = {
  version: 1,
  description: 'As auto, with more hypotheses and texture extrapolation mixed in; slower',
  default: [{ use: 'fusion', hypotheses: 16, spatial: true }, { use: 'extrapolation' }],
};
