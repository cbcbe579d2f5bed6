import type { AnyRegistry, ConfigFiles, ConfigOf, Pipelines } from '@framemend/registry';
import { readSmallFile } from '@framemend/transport/node';
import * as E from 'fp-ts/lib/Either.js';
import { builtIns } from '../built-ins.js';

/**
 * The pipelines of a preset, of one strategy used for every hole, of a config file, or of a config that may extend a
 * file. Paths start at the working folder, and those in a file at that file's. `onFile` is told of each file that is
 * read. Throws `ConfigError`.
 */
export async function loadPipelines<R extends AnyRegistry = typeof builtIns>(
  config: string | NoInfer<ConfigOf<R>>,
  registry: R = builtIns as AnyRegistry as R,
  onFile?: (path: string) => void,
): Promise<Pipelines> {
  const read = (file: string): Uint8Array => {
    onFile?.(file);
    return readSmallFile(file);
  };
  const bind = (files?: ConfigFiles): E.Either<Error, Pipelines> =>
    E.flatMap(registry.resolve(config, files), (resolved) => registry.parse(resolved));
  let pipelines = bind();
  // Most runs name a preset, and need not wait for the JSON parser to load.
  if (E.isLeft(pipelines)) pipelines = bind((await import('@framemend/registry/node')).configFiles('.', read));
  if (E.isLeft(pipelines)) throw pipelines.left;
  return pipelines.right;
}
