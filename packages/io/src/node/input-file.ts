import fs from 'node:fs';
import net from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '@framemend/bitstream-model';
import type { ByteSource } from '../bytes.js';
import { attempt, explain } from './system-error.js';

/** An open file, pipe or device. */
export interface InputFile {
  readonly bytes: ByteSource;
  /** The bytes arrive as they are made, as from a pipe. */
  readonly live: boolean;
  /** How much of a regular file has been read, from 0 to 1. */
  progress(): number | undefined;
  /** Releases the file. A live one then ends as if its writer had stopped. */
  close(): void;
}

const STANDARD_INPUT = 0;

function regularFile(fd: number, size: number, name: string): InputFile {
  let [position, closed] = [0, false];
  const read = async (start: number, end: number): Promise<Uint8Array> => {
    // A long stretch without video must not keep timers and signals waiting.
    await setImmediate();
    if (closed) throw new InputError(`cannot read ${name}: it has been closed`);
    const bytes = Buffer.allocUnsafeSlow(end - start);
    const length = attempt(`read ${name}`, () => fs.readSync(fd, bytes, 0, bytes.length, start));
    position = end;
    return new Uint8Array(bytes.buffer, 0, length);
  };
  const close = (): void => {
    if (!closed && fd !== STANDARD_INPUT) fs.closeSync(fd);
    closed = true;
  };
  return { bytes: { size, read }, live: false, progress: () => position / (size || 1), close };
}

function liveFile(fd: number, pipe: boolean, name: string): InputFile {
  // A socket can be closed in the middle of a read; a file stream would keep the process waiting for it.
  const open = (): net.Socket | fs.ReadStream =>
    pipe ? new net.Socket({ fd, writable: false }) : fs.createReadStream('', { fd });
  const stream = fd === STANDARD_INPUT ? process.stdin : open();
  let closed = false;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* stream;
    } catch (error) {
      if (!closed) throw explain(`read ${name}`, error);
    }
  }
  const close = (): void => {
    closed = true;
    stream.destroy();
  };
  return { bytes: chunks(), live: true, progress: () => undefined, close };
}

/** Opens a path, or standard input for `-`. Throws an `InputError` if it cannot be read. */
export function openInputFile(path: string): InputFile {
  const name = path === '-' ? 'standard input' : path;
  const fd = path === '-' ? STANDARD_INPUT : attempt(`read ${name}`, () => fs.openSync(path, 'r'));
  const stats = attempt(`read ${name}`, () => fs.fstatSync(fd));
  if (stats.isDirectory()) {
    fs.closeSync(fd);
    throw new InputError(`cannot read ${name}: it is a directory`);
  }
  return stats.isFile() ? regularFile(fd, stats.size, name) : liveFile(fd, stats.isFIFO(), name);
}
