export { repairImage } from './image.js';
export { wavg } from './wavg.js';
