import { HELPER_FAILED, HELPER_STATE, PARSE_LOCK, RECONSTRUCT_LOCK } from '../../assembly/layout.js';

/** What the helper thread is sent. */
export interface HelperMessage {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/**
 * The whole of the helper thread, as the source of a function that takes a `HelperMessage`; as text it needs no file
 * that a bundler would have to find. Instantiating resets the module's static memory, so both stages are locked first.
 */
export const HELPER_SCRIPT = `({ module, memory }) => {
  const words = new Int32Array(memory.buffer);
  try {
    for (const lock of [${PARSE_LOCK / 4}, ${RECONSTRUCT_LOCK / 4}]) {
      while (Atomics.compareExchange(words, lock, 0, 1)) Atomics.wait(words, lock, 1, 0.1);
    }
    new WebAssembly.Instance(module, { env: { memory } }).exports.help();
  } catch {
    Atomics.store(words, ${HELPER_STATE / 4}, ${HELPER_FAILED});
  }
}`;
