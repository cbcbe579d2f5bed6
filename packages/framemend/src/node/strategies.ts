import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import type { AnyRegistry, Plugin } from '@framemend/registry';
import { builtIns } from '../built-ins.js';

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
