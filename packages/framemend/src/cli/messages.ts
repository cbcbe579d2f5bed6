import fs from 'node:fs';
import { inspect } from 'node:util';
import { hidePasswords } from './passwords.js';

const STANDARD_ERROR = 2;
const CLEAR_LINE = '\r\x1b[K';
let statusShown = false;

function write(text: string): void {
  try {
    fs.writeSync(STANDARD_ERROR, hidePasswords(text));
  } catch {
    // With standard error closed there is nobody left to tell, and the work itself can go on.
  }
}

function clearStatus(): void {
  if (statusShown) write(CLEAR_LINE);
  statusShown = false;
}

/** Writes a line to standard error, in place of any status. */
export function say(line: string): void {
  clearStatus();
  write(`${line}\n`);
}

/** Writes a command's result to standard output. A reader that has seen enough, such as `head`, is no error. */
export function print(text: string): void {
  clearStatus();
  process.stdout.once('error', fail).write(`${text}\n`);
}

/** Sends what a plug-in logs to standard error, where it cannot end up inside a video or a report. */
export function reserveStandardOutput(): void {
  globalThis.console = new console.Console(process.stderr);
}

/** Shows a line on a terminal until the next one replaces it. */
export function status(line: string): void {
  write(CLEAR_LINE + line.slice(0, (process.stderr.columns || Infinity) - 1));
  statusShown = true;
}

/** Tells the user something that does not stop the work. */
export function notice(message: string): void {
  say(`framemend: ${message}`);
}

/** Whether an error only means that the reader of our output has gone. */
export function isClosedPipe(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  // Where the pipe is a socket, as from a Node parent, a reader that leaves data unread resets it.
  return ('code' in error && (error.code === 'EPIPE' || error.code === 'ECONNRESET')) || isClosedPipe(error.cause);
}

/** Ends the command with the error's message. FRAMEMEND_DEBUG=1 adds where it was thrown. */
export function fail(error: unknown): void {
  if (isClosedPipe(error)) return;
  notice(error instanceof Error ? error.message : String(error));
  if (process.env.FRAMEMEND_DEBUG) say(inspect(error));
  process.exitCode = 1;
}
