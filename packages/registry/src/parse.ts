import { holeOrders } from '@framemend/bitstream-model';
import type { PictureType } from '@framemend/bitstream-model';
import { macroblockClasses } from '@framemend/runner';
import type { Bound, BoundStep, Pipelines } from '@framemend/runner';
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { classesOf } from './classes.js';
import { PICTURE_TYPES } from './config.js';
import { isRecord, show } from './config-error.js';
import { idleParts } from './idle-parts.js';
import { CONFIG_KEYS } from './keys.js';
import type { ParameterSet, Settings } from './parameters.js';
import { classifierFor, kindOf } from './plugin.js';
import type { AnyClassifier, BorderFilter, Corrector, Healer, Plugin, PluginKind } from './plugin.js';
import { choices, mistake, settingsOf } from './settings.js';
import type { Checked } from './settings.js';
import type { Strategy } from './strategy.js';

type Json = Record<string, unknown>;
type Steps = Pipelines<string>['steps'];

interface PluginOfKind {
  readonly strategy: Strategy;
  readonly classifier: AnyClassifier;
  readonly filter: BorderFilter;
  readonly healer: Healer;
  readonly corrector: Corrector;
}

/** Stands in where a registry has no classifier. */
const BY_PICTURE_TYPE: Bound<string> = {
  name: 'picture-type',
  run: ({ scene }) => (scene.type === 'I' ? 'intra' : 'staticBackground'),
};

function oneOf<A>(valid: readonly A[], value: unknown, place: string): Checked<A> {
  return valid.includes(value as A)
    ? E.right(value as A)
    : mistake(place, `expected one of ${valid.join(', ')}, not ${show(value)}`);
}

function listOf<A>(
  value: unknown,
  place: string,
  item: (value: unknown, place: string) => Checked<A>,
): Checked<readonly A[]> {
  if (!Array.isArray(value)) return mistake(place, `expected a list in [ ], not ${show(value)}`);
  return E.traverseArrayWithIndex((index, entry: unknown) => item(entry, `${place}[${index}]`))(value);
}

function objectWithUse(value: unknown, place: string): Checked<Json> {
  return isRecord(value) ? E.right(value) : mistake(place, `expected an object like {"use": NAME}, not ${show(value)}`);
}

/** The plug-in that `{ use, ...parameters }` names, and its settings. */
function resolve<Kind extends PluginKind>(
  plugins: readonly Plugin[],
  kind: Kind,
  value: unknown,
  place: string,
): Checked<{ plugin: PluginOfKind[Kind]; settings: Settings<ParameterSet> }> {
  const known = plugins.filter((plugin): plugin is PluginOfKind[Kind] => kindOf(plugin) === kind);
  return E.flatMap(objectWithUse(value, place), ({ use, ...given }) => {
    const plugin = known.find(({ name }) => name === use);
    if (plugin)
      return E.map((settings: Settings<ParameterSet>) => ({ plugin, settings }))(settingsOf(plugin, given, place));
    const problem = use === undefined ? `a ${kind} must be named here` : `there is no ${kind} ${show(use)}`;
    return mistake(`${place}.use`, `${problem}; ${choices(known.map(({ name }) => name))}`);
  });
}

function parseStep(plugins: readonly Plugin[], value: unknown, place: string): Checked<BoundStep> {
  const pictureType = (type: unknown, at: string): Checked<PictureType> => oneOf(PICTURE_TYPES, type, at);
  return E.flatMap(objectWithUse(value, place), ({ pictures = PICTURE_TYPES, filtered = false, ...use }) =>
    pipe(
      resolve(plugins, 'strategy', use, place),
      E.apS('pictures', listOf(pictures, `${place}.pictures`, pictureType)),
      E.apS('filtered', oneOf([true, false], filtered, `${place}.filtered`)),
      E.map(({ plugin, settings, ...options }): BoundStep => {
        return { name: plugin.name, run: (hole) => plugin.conceal(hole, settings), ...options };
      }),
    ),
  );
}

function unknownKey(plugins: readonly Plugin[], key: string, classes: readonly string[]): Checked<never> {
  const owner = plugins.find((plugin) => plugin.kind === 'classifier' && classesOf(plugin).includes(key));
  if (!owner) return mistake('', `a config has no key ${show(key)}; ${choices([...classes, ...CONFIG_KEYS])}`);
  return mistake(
    key,
    `this is a class of the classifier "${owner.name}", which the config does not use; ${choices(classes)}`,
  );
}

function parseSteps(plugins: readonly Plugin[], config: Json, classes: readonly string[]): Checked<Steps> {
  const unknown = Object.keys(config).find((key) => !classes.includes(key) && !CONFIG_KEYS.includes(key));
  if (unknown !== undefined) return unknownKey(plugins, unknown, classes);
  const keys = [...classes, 'default'].filter((key) => config[key] !== undefined);
  if (keys.length === 0) return mistake('', `the config has no pipeline; ${choices(['default', ...classes])}`);
  return pipe(
    keys,
    E.traverseArray((key) => listOf(config[key], key, (step, place) => parseStep(plugins, step, place))),
    E.map((lists) => {
      const named = (key: string): readonly BoundStep[] | undefined => lists[keys.indexOf(key)];
      return Object.fromEntries([
        ...macroblockClasses.map((name) => [name, []]),
        ...classes.map((name) => [name, named(name) ?? named('default') ?? []]),
      ]);
    }),
  );
}

function parseClassifier(plugins: readonly Plugin[], value: unknown): Checked<Bound<string>> {
  const first = classifierFor(plugins, undefined);
  if (value === undefined && !first) return E.right(BY_PICTURE_TYPE);
  return pipe(
    resolve(plugins, 'classifier', value === undefined ? { use: first?.name } : value, 'classifier'),
    E.map(({ plugin, settings }) => ({ name: plugin.name, run: (hole) => plugin.classify(hole, settings) })),
  );
}

function parseFilter(plugins: readonly Plugin[], value: unknown): Checked<Bound<void> | undefined> {
  if (value === undefined || value === null) return E.right(undefined);
  return pipe(
    resolve(plugins, 'filter', value, 'filter'),
    E.map(({ plugin, settings }): Bound<void> => ({ name: plugin.name, run: (hole) => plugin.filter(hole, settings) })),
  );
}

function parseHealers(plugins: readonly Plugin[], value: unknown = []): Checked<Pipelines['inherited']> {
  return pipe(
    listOf(value, 'inherited', (use, place) => resolve(plugins, 'healer', use, place)),
    E.map((uses) =>
      uses.map(({ plugin, settings }) => ({ name: plugin.name, run: (scene) => plugin.heal(scene, settings) })),
    ),
  );
}

function parseCorrectors(plugins: readonly Plugin[], value: unknown = []): Checked<Pipelines['output']> {
  return pipe(
    listOf(value, 'output', (use, place) => resolve(plugins, 'corrector', use, place)),
    E.map((uses) =>
      uses.map(({ plugin, settings }) => ({ name: plugin.name, run: (stretch) => plugin.correct(stretch, settings) })),
    ),
  );
}

/** Checks a config that extends no other against `plugins`, and binds each to its settings. */
export function parseConfig(
  plugins: readonly Plugin[],
  { order = holeOrders[0], ...config }: Json,
): Checked<Pipelines<string>> {
  const classes = classesOf(classifierFor(plugins, config.classifier));
  return pipe(
    E.right({ classes }),
    E.apS('classifier', parseClassifier(plugins, config.classifier)),
    E.apS('order', oneOf(holeOrders, order, 'order')),
    E.apS('filter', parseFilter(plugins, config.filter)),
    E.apS('steps', parseSteps(plugins, config, classes)),
    E.apS('inherited', parseHealers(plugins, config.inherited)),
    E.apS('output', parseCorrectors(plugins, config.output)),
    E.map((pipelines) => ({ ...pipelines, warnings: idleParts(config, pipelines) })),
  );
}
