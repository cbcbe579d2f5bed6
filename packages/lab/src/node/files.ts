import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import { parseJson } from '@framemend/text';
import { openInputFile } from '@framemend/transport/node';
import { within } from '../experiment/places.js';

const HASH_CHUNK_BYTES = 1 << 20;

/** Throws an `InputError` unless `file` can be read, and more than once. */
export function requireFile(file: string): string {
  if (fs.existsSync(file) && !fs.statSync(file).isFile()) throw new InputError(`${file} is not a regular file`);
  openInputFile(file).close();
  return file;
}

export const readBytes = (file: string): Uint8Array => fs.readFileSync(requireFile(file));

/** The value in a JSON file as people save it. */
export function readJsonFile(file: string): unknown {
  const bytes = readBytes(file);
  return within(file, () => parseJson(bytes));
}

/** A short name for a JSON value. */
export const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 24);

/** A name for what a file holds, wherever it lies. */
export async function digestFile(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of fs.createReadStream(file, { highWaterMark: HASH_CHUNK_BYTES })) hash.update(chunk);
  return hash.digest('hex');
}
