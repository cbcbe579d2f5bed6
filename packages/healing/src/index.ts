export { heal } from './heal.js';
export { hindsight } from './hindsight.js';
