export { rebuildIndex } from './rebuild.js';
