export type { Parameter, ParameterSet, Settings } from './parameters.js';
export { defineStrategy } from './strategy.js';
export type { Strategy } from './strategy.js';
