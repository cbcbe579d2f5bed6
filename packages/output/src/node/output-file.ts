import fs from 'node:fs';
import { attempt, errorCode } from '@framemend/io/node';
import { refuseToOverwrite, reserveDestination } from './destination.js';

/** An output that appears under its name only once it is whole. */
export interface OutputFile {
  /**
   * Writes all of the chunks before it returns, so that they may be views of memory that is about to change.
   * A failure is an `InputError`, whose `cause` has the code `EPIPE` if the reader has gone.
   */
  write(chunks: readonly Uint8Array[]): void;
  /** Closes the file and gives it its name. */
  finish(): void;
  /** Closes and removes the file. It does nothing after `finish`. */
  discard(): void;
}

const STANDARD_OUTPUT = 1;
const FULL_PIPE_PAUSE_MS = 0.2;
const MAX_PAUSE_MS = 20;

function withoutFirst(chunks: readonly Uint8Array[], bytes: number): Uint8Array[] {
  let index = 0;
  while (index < chunks.length && bytes >= chunks[index].length) bytes -= chunks[index++].length;
  const rest = chunks.slice(index);
  if (bytes > 0) rest[0] = rest[0].subarray(bytes);
  return rest;
}

/** Node makes a pipe non-blocking once anything uses `process.stdout`, as a worker does. Polling it is far slower. */
function blockOnStandardOutput(): void {
  (process.stdout as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
}

/** A pipe may take a part of a write, and one that another process made non-blocking may take none. */
function writeAll(fd: number, chunks: readonly Uint8Array[]): void {
  for (let pause = FULL_PIPE_PAUSE_MS; chunks.length > 0;) {
    try {
      chunks = withoutFirst(chunks, fs.writevSync(fd, chunks));
      pause = FULL_PIPE_PAUSE_MS;
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      if (fd === STANDARD_OUTPUT) blockOnStandardOutput();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
      pause = Math.min(2 * pause, MAX_PAUSE_MS);
    }
  }
}

/** Opens a path, or standard output for `-`. Throws an `InputError` if it cannot be written or is among `inputs`. */
export function createOutputFile(path: string, inputs: readonly string[] = []): OutputFile {
  if (path === '-') refuseToOverwrite(STANDARD_OUTPUT, inputs);
  const destination = path === '-' ? undefined : reserveDestination(path, inputs);
  const action = `write ${destination ? path : 'standard output'}`;
  const fd = destination ? attempt(action, () => fs.openSync(destination.path, 'w')) : STANDARD_OUTPUT;
  let open = true;
  const end = (outcome: 'commit' | 'discard'): void => {
    if (!open || !destination) return;
    open = false;
    attempt(action, () => fs.closeSync(fd));
    destination[outcome]();
  };
  return {
    write: (chunks) => attempt(action, () => writeAll(fd, chunks)),
    finish: () => end('commit'),
    discard: () => end('discard'),
  };
}
