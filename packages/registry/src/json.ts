// An entry point of its own, so that a program loads the parser only when it has a file to read.
import { type JsonError, parseJson } from '@framemend/text';
import * as E from 'fp-ts/lib/Either.js';
import { ConfigError } from './config-error.js';

export { readText } from '@framemend/text';

/** `parseJson` of `@framemend/text`, with its mistake in the form that a registry gives. */
export function readJson(bytes: Uint8Array): E.Either<ConfigError, unknown> {
  return E.tryCatch(
    () => parseJson(bytes),
    (error) => new ConfigError((error as JsonError).place, (error as JsonError).problem),
  );
}
