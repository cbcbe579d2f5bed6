import { InputError } from '@framemend/bitstream-model';
import type { Pipelines } from '@framemend/runner';
import * as E from 'fp-ts/lib/Either.js';
import type { Either } from 'fp-ts/lib/Either.js';
import { classesOf } from './classes.js';
import type { ClassOf, Config } from './config.js';
import type { ConfigError } from './config-error.js';
import { expectation } from './parameters.js';
import type { Parameter } from './parameters.js';
import { parseConfig } from './parse.js';
import { checkedPlugin, kindOf } from './plugin.js';
import type { Plugin, PluginKind } from './plugin.js';
import { type ConfigFiles, flatten, resolveConfig } from './resolve.js';

/** A plug-in, as `framemend strategies` lists it. */
export interface PluginListing {
  readonly kind: PluginKind;
  readonly name: string;
  readonly summary: string;
  /** `values` says in words what the parameter may be: "an integer from 1 to 4". */
  readonly parameters: readonly (Parameter & { readonly name: string; readonly values: string })[];
  /** Of a classifier: the classes to which a config may give pipelines. */
  readonly classes?: readonly string[];
}

/** What any registry can do, whichever plug-ins it holds. */
export interface AnyRegistry {
  /** A new registry that also holds `plugins`. Throws an `InputError` if one is malformed or its name is taken. */
  with(...plugins: readonly Plugin[]): AnyRegistry;
  /** A new registry in which configs may `extend` these by name. */
  withPresets(presets: Readonly<Record<string, Config>>): AnyRegistry;
  /**
   * The config of a name (a preset, a strategy or one of the `files`), or a given one, with all that it extends written
   * out. `parse` takes the result.
   */
  resolve(config: unknown, files?: ConfigFiles): Either<ConfigError, Config>;
  /** Checks a config of unknown shape, such as one read from a file. */
  parse(config: unknown): Either<ConfigError, Pipelines>;
  /** What the registry holds, in the order in which it was added. */
  list(): PluginListing[];
}

/** An immutable set of plug-ins. The compiler knows their names and parameters from `P`. */
export interface Registry<P extends Plugin = Plugin> extends AnyRegistry {
  with<More extends readonly Plugin[]>(...plugins: More): Registry<P | More[number]>;
  withPresets(presets: Readonly<Record<string, Config>>): Registry<P>;
  /** As `parse`, but a wrong name, parameter or class is also a compile error. */
  configure(config: Config<P>): Either<ConfigError, Pipelines<ClassOf<P>>>;
}

/** The type of the configs that a registry accepts: `ConfigOf<typeof builtIns>`. */
export type ConfigOf<R extends AnyRegistry> = R extends { configure(config: infer C): unknown } ? C : Config;

function listing(plugin: Plugin): PluginListing {
  const parameters = Object.entries(plugin.parameters).map(([name, parameter]) => {
    return { ...parameter, name, values: expectation(parameter) };
  });
  const classes = plugin.kind === 'classifier' && { classes: classesOf(plugin) };
  return { kind: kindOf(plugin), name: plugin.name, summary: plugin.summary, parameters, ...classes };
}

function registryOf<P extends Plugin>(given: readonly P[], presets: Readonly<Record<string, Config>>): Registry<P> {
  const plugins = given.map(checkedPlugin) as P[];
  plugins.forEach((plugin, index) => {
    if (plugins.slice(0, index).some((other) => other.name === plugin.name && kindOf(other) === kindOf(plugin))) {
      throw new InputError(`there is already a ${kindOf(plugin)} called "${plugin.name}"`);
    }
  });
  const parse = <Class extends string>(config: unknown): Either<ConfigError, Pipelines<Class>> =>
    E.flatMap(flatten(config, { plugins, presets }), (flat) => parseConfig(plugins, flat)) as Either<
      ConfigError,
      Pipelines<Class>
    >;
  return {
    with: <More extends readonly Plugin[]>(...more: More) =>
      registryOf<P | More[number]>([...plugins, ...more], presets),
    withPresets: (more) => registryOf(plugins, { ...presets, ...more }),
    resolve: (config, files) => resolveConfig(config, { plugins, presets, files }),
    configure: parse,
    parse,
    list: () => plugins.map(listing),
  };
}

/** A registry of plug-ins of any kind. */
export function createRegistry<Plugins extends readonly Plugin[]>(...plugins: Plugins): Registry<Plugins[number]> {
  return registryOf(plugins, {});
}
