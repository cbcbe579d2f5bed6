export { directional, mdi, minimumSpan } from './fixed-threshold.js';
export { repairImage } from './image.js';
export { sobelAdt } from './sobel-adt.js';
