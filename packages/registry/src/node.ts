import fs from 'node:fs';
import path from 'node:path';
import { JsonError, parseJson } from '@framemend/text';
import * as E from 'fp-ts/lib/Either.js';
import { ConfigError } from './config-error.js';
import { type ConfigFile, type ConfigFiles, isFileName } from './resolve.js';

type Read = (file: string) => Uint8Array;

/** Where the file lies that one in `folder` names. A file saved on Windows may part its folders with backslashes. */
export function pathFrom(folder: string, name: string): string {
  const [written, turned] = [name, name.replaceAll('\\', '/')].map((each) =>
    path.isAbsolute(each) ? each : path.join(folder, each),
  );
  return fs.existsSync(written) ? written : turned;
}

function open(file: string, read: Read): ConfigFile {
  const value = parseJson(read(file));
  // A pipe has no real path, and what it names is found from the working folder.
  if (!fs.statSync(file).isFile()) return { id: file, value, files: configFiles('.', read) };
  const id = fs.realpathSync(file);
  return { id, value, files: configFiles(path.dirname(id), read) };
}

/** Config files for a registry's `resolve`, named from `folder`. What a file extends is named from its own folder. */
export function configFiles(folder: string, read: Read = fs.readFileSync): ConfigFiles {
  return (name) => {
    const file = pathFrom(folder, name);
    if (!isFileName(name) && !(name && fs.existsSync(file))) return undefined;
    return E.tryCatch(
      () => open(file, read),
      (error) => new ConfigError(error instanceof JsonError ? name : '', (error as Error).message),
    );
  };
}
