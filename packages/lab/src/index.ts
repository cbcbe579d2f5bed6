export { damage } from './damage/damage.js';
export type { DamageOptions, DamagedStream, LossUnit } from './damage/damage.js';
export type { ChosenLoss, LossModel, PatternLoss, RandomLoss } from './damage/loss-models.js';
export { parseSelection } from './damage/selection.js';
