import type { BuiltInConfig } from '../built-in-plugins.js';

export const auto: BuiltInConfig = {
  version: 1,
  description: 'The default: a small trained model that blends what did arrive',
  default: [{ use: 'fusion' }, { use: 'extrapolation' }],
  inherited: [{ use: 'heal' }],
  output: [{ use: 'hindsight' }],
};

export const best: BuiltInConfig = {
  version: 1,
  description: 'As auto, with texture extrapolation mixed in where no prediction fits; slower',
  default: [{ use: 'fusion', spatial: true }, { use: 'extrapolation' }],
  inherited: [{ use: 'heal' }],
  output: [{ use: 'hindsight' }],
};
