import { spawn } from 'node:child_process';
import { InputError } from '@framemend/bitstream-model';
import { onEarlyExit } from './clean-up.js';

const KEPT_LOG_CHARACTERS = 4096;
const REASON_LINES = 2;

/** A running FFmpeg. A failure is an `InputError` with FFmpeg's own reason. */
export interface FfmpegProcess {
  write(bytes: Uint8Array): Promise<void>;
  /** Closes its input and waits for it to end. */
  finish(): Promise<void>;
  kill(): Promise<void>;
}

/** `target` is the name under which the user knows the output. */
export function startFfmpeg(args: readonly string[], target: string): FfmpegProcess {
  // In a process group of its own, FFmpeg does not get the user's Ctrl-C, and ends when its input does.
  const child = spawn('ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args], {
    stdio: ['pipe', 'ignore', 'pipe'],
    detached: process.platform !== 'win32',
  });
  const forget = onEarlyExit(() => child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-KEPT_LOG_CHARACTERS)));
  // A failed write is reported once FFmpeg has ended and said why.
  child.stdin.on('error', () => undefined);
  const ended = new Promise((resolve) => child.on('close', resolve).on('error', resolve)).finally(forget);
  const failure = (): InputError => {
    const reason = log
      .trim()
      .split(/\s*\n\s*/)
      .slice(-REASON_LINES)
      .join('; ');
    return new InputError(`FFmpeg could not write ${target}: ${reason || 'it stopped early'}`);
  };
  return {
    async write(bytes) {
      if (await new Promise((resolve) => child.stdin.write(bytes, resolve))) throw await ended.then(failure);
    },
    async finish() {
      child.stdin.end();
      if ((await ended) !== 0) throw failure();
    },
    async kill() {
      child.kill('SIGKILL');
      await ended;
    },
  };
}
