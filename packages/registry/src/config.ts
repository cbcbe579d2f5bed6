import type { HoleOrder, PictureType } from '@framemend/bitstream-model';
import type { MacroblockClass } from '@framemend/runner';
import type { ParameterSet, Settings } from './parameters.js';
import type { BorderFilter, Classifier, Corrector, Healer, Plugin } from './plugin.js';
import type { Strategy } from './strategy.js';

/** The version of the config format. */
export const CONFIG_VERSION = 1;

export const PICTURE_TYPES: readonly PictureType[] = ['I', 'P', 'B', 'lost'];

/** Names one of the plug-ins `P`, and sets any of its parameters. */
type Use<P extends Plugin> = P extends Plugin
  ? string extends P['name']
    ? { readonly use: string; readonly [parameter: string]: unknown }
    : { readonly use: P['name'] } & Partial<Settings<P['parameters']>>
  : never;

// An interface here would not fit the index signature of a step whose strategy is unknown.
type StepOptions = {
  /** The step is skipped in other types of picture. */
  readonly pictures?: readonly PictureType[];
  /** What this step conceals goes through the config's `filter`, if it has one. */
  readonly filtered?: boolean;
};

/** One try at filling a hole, with one of the strategies among `P`. */
export type Step<P extends Plugin = Plugin> = Use<Extract<P, Pick<Strategy, 'conceal'>>> & StepOptions;

/** The standard classes, and those that the classifiers among `P` are known to bring. */
export type ClassOf<P extends Plugin> =
  | MacroblockClass
  | (P extends Classifier<string, ParameterSet, infer Class> ? (string extends Class ? never : Class) : never);

/** Says how to conceal, with the plug-ins `P`. It is plain JSON. */
export type Config<P extends Plugin = Plugin> = {
  readonly $schema?: string;
  readonly version?: typeof CONFIG_VERSION;
  /** One line on what the config does. */
  readonly description?: string;
  /** What gives every key that is left out here: a preset, a strategy, a file, or a config written out. */
  readonly extend?: string | Config<P>;
  /** By default the registry's first. */
  readonly classifier?: Use<Extract<P, Pick<Classifier, 'kind'>>>;
  /** By default `most-surrounded`. */
  readonly order?: HoleOrder;
  /** For the steps that are marked `filtered`. `null` takes away that of the config that is extended. */
  readonly filter?: Use<Extract<P, Pick<BorderFilter, 'kind'>>> | null;
  /** What is done, in turn, to pictures that inherit damage, before others are predicted from them. */
  readonly inherited?: readonly Use<Extract<P, Pick<Healer, 'kind'>>>[];
  /** What is done, in turn, to damaged pictures on their way out. It needs a look-ahead. */
  readonly output?: readonly Use<Extract<P, Pick<Corrector, 'kind'>>>[];
  /** The pipeline of every class that has none of its own. */
  readonly default?: readonly Step<P>[];
} & { readonly [Class in ClassOf<P>]?: readonly Step<P>[] };
