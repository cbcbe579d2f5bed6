import { Worker } from 'node:worker_threads';
import type { HelperThread } from './api.js';
import { HELPER_SCRIPT } from './engine/helper-script.js';

/** Starts a worker for `DecodeOptions.startThread`. If it cannot start, the main thread does all the work. */
export function startThread(): HelperThread {
  const script = `require('node:worker_threads').parentPort.once('message', ${HELPER_SCRIPT})`;
  const worker = new Worker(script, { eval: true, execArgv: [] });
  worker.on('error', () => undefined).unref();
  return worker;
}
