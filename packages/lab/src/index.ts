export { damage } from './damage/damage.js';
export type { DamageOptions, DamagedStream, LossUnit } from './damage/damage.js';
export type { ChosenLoss, LossModel, Outage, PatternLoss, RandomLoss } from './damage/loss-models.js';
export { parseSelection } from './damage/selection.js';
export { parsePattern } from './damage/pattern.js';
export { createModeCounter } from './modes.js';
export type { ModeCounter, ModeRow, ModeStatistics, VectorAgreement } from './modes.js';
