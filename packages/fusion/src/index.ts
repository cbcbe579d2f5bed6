export { extrapolation } from './extrapolation.js';
export { fusion } from './fusion.js';
export { repairImage } from './image.js';
