export { exportMacroblocks, importConcealed } from './model';
export { parsePicture } from './parse/picture';
export { help, lookAhead, rehearse, signal, workUntil } from './scheduler';
export { surveyFrame } from './survey';
