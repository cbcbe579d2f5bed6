import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { InputError } from '@framemend/bitstream-model';
import { attempt, errorCode, onEarlyExit } from '@framemend/io/node';

/** Where an output is written until it is whole. */
export interface Destination {
  /** A file beside the target; the target itself if that is a pipe or device. */
  readonly path: string;
  /** Gives the finished file its name. */
  commit(): void;
  /** Removes the unfinished file. */
  discard(): void;
  /** Reserves a second file like this one, for work on the way. That of a pipe or device is a temporary file. */
  another(): Destination;
}

/** A name may have 255 bytes, and that of a partial file holds more than the stem. */
const MAX_STEM_BYTES = 200;
const MAX_ENDING_BYTES = 16;
/** For a file in the folder that all users share. */
const PRIVATE_MODE = 0o600;

function shortened(text: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes));
  return text.slice(0, read);
}

function statOf(file: string | number): fs.BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fs.fstatSync(file, { bigint: true }) : fs.statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Throws if `target`, a path or descriptor, is one of the `inputs` under any name. `-` is standard input. */
export function refuseToOverwrite(target: string | number, inputs: readonly string[]): void {
  const existing = statOf(target);
  if (!existing?.isFile()) return;
  for (const input of inputs) {
    const stats = statOf(input === '-' ? 0 : input);
    if (stats?.ino !== existing.ino || stats.dev !== existing.dev) continue;
    throw new InputError(`the output would overwrite ${input === '-' ? 'the input' : `the input ${input}`}`);
  }
}

/** The file that a write to `target` would reach, whether it exists yet or not. */
function followLinks(target: string): string {
  try {
    return fs.realpathSync(target);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    if (!fs.lstatSync(target, { throwIfNoEntry: false })) return target;
    return followLinks(path.resolve(fs.realpathSync(path.dirname(target)), fs.readlinkSync(target)));
  }
}

/** A name may be taken by another output with the same long stem, or by what a killed process has left. */
function createPartial(final: string, mode: number | undefined): string {
  const { dir, name, ext } = path.parse(final);
  for (let taken = 0; ; taken++) {
    const mark = `${process.pid}${taken > 0 ? `-${taken}` : ''}.partial`;
    const partial = path.join(dir, `${shortened(name, MAX_STEM_BYTES)}.${mark}${shortened(ext, MAX_ENDING_BYTES)}`);
    try {
      fs.writeFileSync(partial, '', { flag: 'wx', mode });
      return partial;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}

/** A file that is to become `final`, which the user knows as `target`. */
function reserveBeside(final: string, target: string, mode?: number): Destination {
  const partial = attempt(`write ${target}`, () => createPartial(final, mode));
  const remove = (): void => fs.rmSync(partial, { force: true });
  const forget = onEarlyExit(remove);
  return {
    path: partial,
    commit() {
      attempt(`write ${target}`, () => fs.renameSync(partial, final));
      forget();
    },
    discard() {
      remove();
      forget();
    },
    another: () => reserveBeside(final, target, mode),
  };
}

/** Creates `NAME.PID.partial.EXT` beside `target`, so that a file under the target's own name is always whole. */
export function reserveDestination(target: string, inputs: readonly string[]): Destination {
  refuseToOverwrite(target, inputs);
  const existing = statOf(target);
  if (existing?.isDirectory()) throw new InputError(`cannot write ${target}: it is a directory`);
  if (existing && !existing.isFile()) {
    const nothing = (): void => undefined;
    const another = (): Destination =>
      reserveBeside(path.join(os.tmpdir(), path.basename(target)), target, PRIVATE_MODE);
    return { path: target, commit: nothing, discard: nothing, another };
  }
  return attempt(`write ${target}`, () => {
    if (existing) fs.accessSync(target, fs.constants.W_OK);
    return reserveBeside(followLinks(target), target, existing && Number(existing.mode));
  });
}
