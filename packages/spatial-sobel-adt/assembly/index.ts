export { CHOICES, blendDirections, followLeastSpan, followNearestStrip } from './interpolate';
export { readBorder } from './lines';
export { TALLY, measureStrip, tally } from './sobel';
export { HOLE, STRIDE } from './window';
