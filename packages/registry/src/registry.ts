import { InputError } from '@framemend/bitstream-model';
import type { Either } from 'fp-ts/lib/Either.js';
import type { Config, Pipelines } from './config.js';
import type { ConfigError } from './config-error.js';
import { expectation } from './parameters.js';
import type { Parameter } from './parameters.js';
import { parseConfig } from './parse.js';
import { checkedPlugin, kindOf } from './plugin.js';
import type { Plugin, PluginKind } from './plugin.js';

/** A plug-in, as `framemend strategies` lists it. */
export interface PluginListing {
  readonly kind: PluginKind;
  readonly name: string;
  readonly summary: string;
  /** `values` says in words what the parameter may be: "an integer from 1 to 4". */
  readonly parameters: readonly (Parameter & { readonly name: string; readonly values: string })[];
}

/** What any registry can do, whichever plug-ins it holds. */
export interface AnyRegistry {
  /** A new registry that also holds `plugins`. Throws an `InputError` if one is malformed or its name is taken. */
  with(...plugins: readonly Plugin[]): AnyRegistry;
  /** Checks a config of unknown shape, such as one read from a file. */
  parse(config: unknown): Either<ConfigError, Pipelines>;
  /** What the registry holds, in the order in which it was added. */
  list(): PluginListing[];
}

/** An immutable set of plug-ins. The compiler knows their names and parameters from `P`. */
export interface Registry<P extends Plugin = Plugin> extends AnyRegistry {
  with<More extends readonly Plugin[]>(...plugins: More): Registry<P | More[number]>;
  /** As `parse`, but a wrong name or parameter is also a compile error. */
  configure(config: Config<P>): Either<ConfigError, Pipelines>;
}

/** The type of the configs that a registry accepts: `ConfigOf<typeof builtIns>`. */
export type ConfigOf<R extends AnyRegistry> = R extends { configure(config: infer C): unknown } ? C : Config;

function listing(plugin: Plugin): PluginListing {
  const parameters = Object.entries(plugin.parameters).map(([name, parameter]) => {
    return { ...parameter, name, values: expectation(parameter) };
  });
  return { kind: kindOf(plugin), name: plugin.name, summary: plugin.summary, parameters };
}

/** A registry of plug-ins of any kind. */
export function createRegistry<Plugins extends readonly Plugin[]>(...given: Plugins): Registry<Plugins[number]> {
  const plugins = given.map(checkedPlugin) as Plugins[number][];
  plugins.forEach((plugin, index) => {
    if (plugins.slice(0, index).some((other) => other.name === plugin.name && kindOf(other) === kindOf(plugin))) {
      throw new InputError(`there is already a ${kindOf(plugin)} called "${plugin.name}"`);
    }
  });
  const parse = (config: unknown): Either<ConfigError, Pipelines> => parseConfig(plugins, config);
  return {
    with: <More extends readonly Plugin[]>(...more: More) =>
      createRegistry<(Plugins[number] | More[number])[]>(...plugins, ...more),
    configure: parse,
    parse,
    list: () => plugins.map(listing),
  };
}
