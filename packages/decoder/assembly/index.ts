export { exportMacroblocks, importConcealed } from './model';
export { help, lookAhead, rehearse, signal, workUntil } from './scheduler';
