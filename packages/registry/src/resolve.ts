// Finds the config behind a name, and works in what a config extends.
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { classesOf } from './classes.js';
import { CONFIG_VERSION } from './config.js';
import { ConfigError, isRecord, show } from './config-error.js';
import { TEXT_KEYS } from './keys.js';
import { parseConfig } from './parse.js';
import { type Plugin, classifierFor, kindOf } from './plugin.js';
import { type Checked, choices, mistake } from './settings.js';

type Json = Record<string, unknown>;

/** A config file, read. */
export interface ConfigFile {
  /** The same for every name of the file. */
  readonly id: string;
  readonly value: unknown;
  /** Finds the files that this one names. */
  readonly files: ConfigFiles;
}

/** Reads the config file of a name, or gives nothing if the name is no file's. See `@framemend/registry/node`. */
export type ConfigFiles = (name: string) => Checked<ConfigFile> | undefined;

/** What a name may stand for. */
export interface Names {
  readonly plugins: readonly Plugin[];
  readonly presets: Readonly<Record<string, unknown>>;
  readonly files?: ConfigFiles;
}

/** A config on the way from the first to the one in hand. */
interface Link {
  readonly name: string;
  readonly id: unknown;
}

/** Whether a name can only be that of a file. */
export const isFileName = (name: string): boolean => /\.jsonc?$/i.test(name);

/** Its message names every config that has a part in it, and needs no place before it. */
class Circle extends ConfigError {}

const within = <A>(place: string, result: Checked<A>): Checked<A> =>
  E.isRight(result) || result.left instanceof Circle ? result : mistake(place, result.left.message);

function checkOutline(config: unknown): Checked<Json> {
  if (!isRecord(config))
    return mistake('', `a config is an object like {"default": [{"use": NAME}]}, not ${show(config)}`);
  // The version comes first: a newer config is likely to have keys that are unknown here.
  if (config.version !== undefined && config.version !== CONFIG_VERSION) {
    return mistake('version', `this release reads configs of version ${CONFIG_VERSION}, not ${show(config.version)}`);
  }
  const notText = TEXT_KEYS.find((key) => config[key] !== undefined && typeof config[key] !== 'string');
  return notText ? mistake(notText, `expected text, not ${show(config[notText])}`) : E.right(config);
}

/** A pipeline without its steps' marks for the filter; any other value as it is. */
const unfiltered = (value: unknown): unknown =>
  Array.isArray(value) ? value.map((step) => (step?.filtered ? { ...step, filtered: undefined } : step)) : value;

/** `own` laid over `base`, key by key. What `own` leaves without a use is not taken over. */
function overlay(plugins: readonly Plugin[], base: Json, own: Json): Json {
  const [before, after] = [base.classifier, own.classifier ?? base.classifier].map((named) =>
    classesOf(classifierFor(plugins, named)),
  );
  const left = [...TEXT_KEYS, ...before.filter((name) => !after.includes(name))];
  if (after.every((name) => own[name] ?? base[name])) left.push('default');
  const taken = Object.entries(base)
    .filter(([key]) => !left.includes(key))
    .map(([key, value]) => [key, own.filter === null ? unfiltered(value) : value]);
  const config = Object.fromEntries([...taken, ...Object.entries(own).filter(([, value]) => value !== undefined)]);
  if (config.filter === null) delete config.filter;
  return config;
}

function follow(link: Link, chain: readonly Link[], next: (chain: readonly Link[]) => Checked<Json>): Checked<Json> {
  const start = chain.findIndex(({ id }) => id === link.id);
  if (start < 0) return next([...chain, link]);
  const circle = [...chain.slice(start), link].map(({ name }) => name);
  return E.left(new Circle('', `configs extend one another in a circle: ${circle.join(' extends ')}`));
}

function lookUp(name: string, names: Names, chain: readonly Link[]): Checked<Json> {
  const { plugins, presets, files } = names;
  // A mistake is looked for here, while the name of what holds it is at hand.
  const checked = (value: unknown, id: unknown, inner: Names): Checked<Json> =>
    follow({ name, id }, chain, (longer) =>
      within(
        name,
        pipe(
          flatten(value, inner, longer),
          E.tap((config) => parseConfig(plugins, config)),
        ),
      ),
    );
  if (Object.hasOwn(presets, name)) return checked(presets[name], presets[name], names);
  const strategies = plugins.filter((plugin) => kindOf(plugin) === 'strategy').map((plugin) => plugin.name);
  if (strategies.includes(name)) return E.right({ default: [{ use: name }] });
  const file = files?.(name);
  if (file) return E.flatMap(file, ({ id, value, files }) => checked(value, id, { ...names, files }));
  if (isFileName(name)) return mistake('', `${name} is a file; in Node, loadPipelines of framemend/node reads those`);
  const valid = choices([...new Set([...Object.keys(presets), ...strategies])]);
  return mistake('', `there is no preset or strategy ${show(name)}; ${files ? 'name a .json file, or ' : ''}${valid}`);
}

function baseOf(extend: unknown, names: Names, chain: readonly Link[]): Checked<Json> {
  if (typeof extend === 'string') return lookUp(extend, names, chain);
  if (!isRecord(extend)) return mistake('', `expected the name of a preset or a file, not ${show(extend)}`);
  return follow({ name: 'a config', id: extend }, chain, (longer) => flatten(extend, names, longer));
}

/** A config with all that it extends written out. */
export function flatten(value: unknown, names: Names, chain: readonly Link[] = []): Checked<Json> {
  return E.flatMap(checkOutline(value), ({ extend, ...own }) => {
    if (extend === undefined) return E.right(own);
    return E.map((base: Json) => overlay(names.plugins, base, own))(within('extend', baseOf(extend, names, chain)));
  });
}

/** As `flatten`, and text is the name of a preset, a strategy or a file, in that order. */
export function resolveConfig(given: unknown, names: Names): Checked<Json> {
  return typeof given === 'string' ? lookUp(given, names, []) : flatten(given, names);
}
