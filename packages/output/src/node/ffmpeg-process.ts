import { spawn } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { InputError } from '@framemend/bitstream-model';
import { errorCode, onEarlyExit } from '@framemend/io/node';

const KEPT_LOG_CHARACTERS = 4096;
const REASON_LINES = 2;
/** How FFmpeg words the failures that no other way of writing can help, by their codes. */
const OUT_OF_ROOM = { ENOSPC: 'no space left on device', EDQUOT: 'quota exceeded', EFBIG: 'file too large' } as const;

/** Whether FFmpeg failed for a full disk, a quota or a limit on the size of files. */
export const isOutOfRoom = (error: unknown): boolean => (errorCode((error as Error).cause) ?? '') in OUT_OF_ROOM;

/** A running FFmpeg. A failure is an `InputError` with FFmpeg's own reason. */
export interface FfmpegProcess {
  /** Settles once FFmpeg's input has taken the bytes. */
  write(bytes: Uint8Array): Promise<void>;
  /** What it writes to `pipe:1`. FFmpeg waits while that is not read, so read it alongside `write` and `finish`. */
  readonly output: AsyncIterable<Uint8Array>;
  /** Closes its input and waits for it to end. */
  finish(): Promise<void>;
  kill(): Promise<void>;
}

/** It is killed if this process exits first. `target` is the name under which the user knows the output. */
export function startFfmpeg(args: readonly string[], target: string): FfmpegProcess {
  // In a process group of its own, FFmpeg does not get the user's Ctrl-C, and ends when its input does.
  const child = spawn('ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args], {
    stdio: ['pipe', 'pipe', 'pipe'],
    detached: process.platform !== 'win32',
  });
  const forget = onEarlyExit(() => child.kill('SIGKILL'));
  // Node throws away what a child has written if nothing is reading it when the child exits.
  const output = child.stdout.pipe(new PassThrough());
  child.stdout.on('error', () => undefined).on('close', () => output.end());
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-KEPT_LOG_CHARACTERS)));
  // A failed write is reported once FFmpeg has ended and said why.
  child.stdin.on('error', () => undefined);
  const ended = new Promise((resolve) => child.on('close', resolve).on('error', resolve)).finally(forget);
  const outOfRoom = (): InputError | undefined => {
    const said = child.signalCode === 'SIGXFSZ' ? `${OUT_OF_ROOM.EFBIG}\n` : log.toLowerCase();
    const [code, reason] = Object.entries(OUT_OF_ROOM).find(([, words]) => said.includes(`${words}\n`)) ?? [];
    return code ? new InputError(`cannot write ${target}: ${reason}`, { cause: { code } }) : undefined;
  };
  const failure = (): InputError => {
    const reason = log
      .trim()
      .split(/\s*\n\s*/)
      .slice(-REASON_LINES)
      .join('; ');
    return outOfRoom() ?? new InputError(`FFmpeg could not write ${target}: ${reason || 'it stopped early'}`);
  };
  return {
    output,
    async write(bytes) {
      if (await new Promise((resolve) => child.stdin.write(bytes, resolve))) throw await ended.then(failure);
    },
    async finish() {
      child.stdin.end();
      // FFmpeg 5.1 exits with 0 when the disk fills while it writes the end of the file.
      if ((await ended) !== 0 || outOfRoom()) throw failure();
    },
    async kill() {
      child.kill('SIGKILL');
      child.stdout.destroy();
      await ended;
    },
  };
}
