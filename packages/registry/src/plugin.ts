import { InputError } from '@framemend/bitstream-model';
import type { Hole, OutputPicture, Scene, Stretch } from '@framemend/bitstream-model';
import type { MacroblockClass } from '@framemend/runner';
import { classesFault } from './classes.js';
import { isRecord } from './config-error.js';
import { STEP_KEYS } from './keys.js';
import { expectation, isParameter, accepts } from './parameters.js';
import type { ParameterSet, Settings } from './parameters.js';
import { definePictureStrategy } from './strategy.js';
import type { PictureStrategy, Strategy } from './strategy.js';

/** Decides which pipeline a lost macroblock goes through. It is not asked about pictures that were lost whole. */
export interface Classifier<
  Name extends string = string,
  P extends ParameterSet = ParameterSet,
  Class extends string = MacroblockClass,
> {
  readonly kind: 'classifier';
  readonly name: Name;
  /** One line for `framemend strategies`. */
  readonly summary: string;
  readonly parameters: P;
  /** What `classify` may return. Each is a key for a pipeline in a config. Default: the standard classes. */
  readonly classes?: readonly Class[];
  classify(hole: Hole, settings: Settings<P>): Class;
}

/** Smooths the borders of a concealed macroblock, once every hole of the picture is filled. */
export interface BorderFilter<Name extends string = string, P extends ParameterSet = ParameterSet> {
  readonly kind: 'filter';
  readonly name: Name;
  /** One line for `framemend strategies`. */
  readonly summary: string;
  readonly parameters: P;
  filter(hole: Hole, settings: Settings<P>): void;
}

/** Repairs received macroblocks that inherit damage. It runs in the decoding loop, once the picture's holes are filled. */
export interface Healer<Name extends string = string, P extends ParameterSet = ParameterSet> {
  readonly kind: 'healer';
  readonly name: Name;
  /** One line for `framemend strategies`. */
  readonly summary: string;
  readonly parameters: P;
  /** May change the damaged macroblocks of `scene.picture`, and no others. Returns whether it did. */
  heal(scene: Scene, settings: Settings<P>): boolean;
}

/** Corrects damaged pictures on their way out, with the help of those that follow. */
export interface Corrector<Name extends string = string, P extends ParameterSet = ParameterSet> {
  readonly kind: 'corrector';
  readonly name: Name;
  /** One line for `framemend strategies`. */
  readonly summary: string;
  readonly parameters: P;
  /** May change the damaged macroblocks of `stretch.pictures`, and no others. Returns the pictures that it changed. */
  correct(stretch: Stretch, settings: Settings<P>): readonly OutputPicture[];
}

/** A classifier, whichever its classes are. */
export type AnyClassifier = Classifier<string, ParameterSet, string>;

/** Anything that a registry holds and a config can name. */
export type Plugin = Strategy | AnyClassifier | BorderFilter | Healer | Corrector;
export type PluginKind = 'strategy' | 'classifier' | 'filter' | 'healer' | 'corrector';

/** Returns the classifier, with its name, parameters and classes kept in its type. */
export function defineClassifier<
  const Name extends string,
  const P extends ParameterSet,
  const Class extends string = MacroblockClass,
>(
  // Only `classes` says what the classes are, so that `classify` cannot return another.
  classifier: Omit<Classifier<Name, P, NoInfer<Class>>, 'kind' | 'classes'> & { readonly classes?: readonly Class[] },
): Classifier<Name, P, Class> {
  return { ...classifier, kind: 'classifier' };
}

/** Returns the filter, with its name and parameters kept in its type. */
export function defineFilter<const Name extends string, const P extends ParameterSet>(
  filter: Omit<BorderFilter<Name, P>, 'kind'>,
): BorderFilter<Name, P> {
  return { ...filter, kind: 'filter' };
}

/** Returns the healer, with its name and parameters kept in its type. */
export function defineHealer<const Name extends string, const P extends ParameterSet>(
  healer: Omit<Healer<Name, P>, 'kind'>,
): Healer<Name, P> {
  return { ...healer, kind: 'healer' };
}

/** Returns the corrector, with its name and parameters kept in its type. */
export function defineCorrector<const Name extends string, const P extends ParameterSet>(
  corrector: Omit<Corrector<Name, P>, 'kind'>,
): Corrector<Name, P> {
  return { ...corrector, kind: 'corrector' };
}

/** What a plug-in is. Strategies need not say. */
export function kindOf(plugin: Plugin): PluginKind {
  return plugin.kind ?? 'strategy';
}

const METHOD_OF: Readonly<Record<PluginKind, string>> = {
  strategy: 'conceal',
  classifier: 'classify',
  filter: 'filter',
  healer: 'heal',
  corrector: 'correct',
};

/** The classifier that a config's `classifier` names, or with none named the first. */
export function classifierFor(plugins: readonly Plugin[], named: unknown): AnyClassifier | undefined {
  return plugins.find(
    (plugin): plugin is AnyClassifier =>
      plugin.kind === 'classifier' && (named === undefined || (isRecord(named) && plugin.name === named.use)),
  );
}

function parameterFault(name: string, parameter: unknown): string | undefined {
  if (STEP_KEYS.includes(name)) return `a parameter cannot be called "${name}"`;
  if (!isParameter(parameter))
    return `parameter "${name}" needs a type: number, integer, boolean, or choice with choices`;
  if (!accepts(parameter, parameter.default)) return `parameter "${name}" needs a default, ${expectation(parameter)}`;
  return undefined;
}

function pluginFault(plugin: Record<string, unknown>): string | undefined {
  const { kind = 'strategy', summary, parameters } = plugin;
  if (typeof kind !== 'string' || !Object.hasOwn(METHOD_OF, kind))
    return `its kind must be one of ${Object.keys(METHOD_OF).join(', ')}`;
  const method = METHOD_OF[kind as PluginKind];
  if (typeof plugin[method] !== 'function') return `it needs a function "${method}"`;
  if (typeof summary !== 'string') return 'it needs a "summary" of one line';
  if (!isRecord(parameters)) return 'it needs "parameters", {} if there are none';
  return Object.entries(parameters)
    .map(([name, parameter]) => parameterFault(name, parameter))
    .find((fault) => fault !== undefined);
}

/** Plug-ins may come from plain JavaScript, where no compiler has looked at them and no `define` function ran. */
export function checkedPlugin(given: unknown): Plugin {
  if (!isRecord(given) || typeof given.name !== 'string' || given.name === '') {
    throw new InputError('a plug-in must be an object with a name');
  }
  const solvesOnly = typeof given.solve === 'function' && !given.conceal && isRecord(given.parameters);
  const plugin = solvesOnly ? { ...definePictureStrategy(given as unknown as PictureStrategy) } : given;
  const fault = pluginFault(plugin) ?? (plugin.kind === 'classifier' ? classesFault(plugin.classes) : undefined);
  if (fault) throw new InputError(`plug-in "${given.name}": ${fault}`);
  return plugin as unknown as Plugin;
}
