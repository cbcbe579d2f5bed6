export { exportMacroblocks, importConcealed } from './model';
export { help, lookAhead, signal, workUntil } from './scheduler';
