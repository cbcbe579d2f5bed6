export { blackPlanes } from './fit.js';
