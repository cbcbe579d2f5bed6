export { bilinear } from './bilinear.js';
export { repairImage } from './image.js';
export { wavg } from './wavg.js';
