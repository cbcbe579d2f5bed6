import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import type { AnyRegistry, Pipelines, Plugin } from '@framemend/registry';
import { readSmallFile } from '@framemend/transport/node';
import * as E from 'fp-ts/lib/Either.js';
import { builtIns } from '../built-ins.js';
import { presets, type PresetName } from '../presets/index.js';

const firstLine = (error: unknown): string => (error instanceof Error ? error.message : String(error)).split('\n')[0];

const looksLikePlugin = (value: unknown): value is Plugin =>
  typeof value === 'object' && value !== null && ['conceal', 'classify', 'kind', 'summary'].some((key) => key in value);

async function pluginsIn(file: string): Promise<Plugin[]> {
  if (!fs.existsSync(file)) throw new InputError('there is no such file');
  if (!fs.statSync(file).isFile()) throw new InputError('it is not a file');
  const { importModule } = await import('./plugins/modules.js');
  const exported = await importModule(file);
  const plugins = [...new Set(Object.values(exported).flat())].filter(looksLikePlugin);
  if (plugins.length === 0) throw new InputError('it exports no strategy or other plug-in');
  return plugins;
}

/** The built-in registry with every plug-in that the modules export, alone or in arrays. */
export async function loadPlugins(files: readonly string[] = []): Promise<AnyRegistry> {
  let registry: AnyRegistry = builtIns;
  for (const file of files) {
    try {
      registry = registry.with(...(await pluginsIn(file)));
    } catch (error) {
      throw new InputError(`cannot load the plug-in ${file}: ${firstLine(error)}`, { cause: error });
    }
  }
  return registry;
}

async function configNamed(name: string, registry: AnyRegistry): Promise<E.Either<Error, unknown>> {
  if (Object.hasOwn(presets, name)) return E.right(presets[name as PresetName]);
  if (registry.list().some((plugin) => plugin.kind === 'strategy' && plugin.name === name)) {
    return E.right({ default: [{ use: name }] });
  }
  if (!/\.jsonc?$/i.test(name) && !fs.existsSync(name)) {
    const choices = Object.keys(presets).join(', ');
    throw new InputError(`unknown strategy "${name}"; choose from ${choices}, or see "framemend strategies"`);
  }
  const { readJson } = await import('@framemend/registry/json');
  return readJson(readSmallFile(name));
}

/** The pipelines of a preset, of one strategy used for every hole, or of a config file. */
export async function loadPipelines(name: string, registry: AnyRegistry): Promise<Pipelines> {
  const pipelines = E.flatMap(await configNamed(name, registry), (config) => registry.parse(config));
  if (E.isLeft(pipelines)) throw new InputError(`${name}: ${pipelines.left.message}`);
  return pipelines.right;
}
