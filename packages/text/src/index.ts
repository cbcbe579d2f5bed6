export { JsonError, parseJson } from './json.js';
export { readText } from './text.js';
