import type { Hole, HoleOrder, OutputPicture, PictureType, Scene, Stretch } from '@framemend/bitstream-model';
import type { MacroblockClass } from './classes.js';
import type { Settings } from './parameters.js';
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

/** Says how to conceal, with the plug-ins `P`. It is plain JSON. */
export type Config<P extends Plugin = Plugin> = {
  readonly $schema?: string;
  readonly version?: typeof CONFIG_VERSION;
  /** One line on what the config does. */
  readonly description?: string;
  /** By default the registry's first. */
  readonly classifier?: Use<Extract<P, Pick<Classifier, 'kind'>>>;
  /** By default `most-surrounded`. */
  readonly order?: HoleOrder;
  /** For the steps that are marked `filtered`. */
  readonly filter?: Use<Extract<P, Pick<BorderFilter, 'kind'>>>;
  /** What is done, in turn, to pictures that inherit damage, before others are predicted from them. */
  readonly inherited?: readonly Use<Extract<P, Pick<Healer, 'kind'>>>[];
  /** What is done, in turn, to damaged pictures on their way out. It needs a look-ahead. */
  readonly output?: readonly Use<Extract<P, Pick<Corrector, 'kind'>>>[];
  /** The pipeline of every class that has none of its own. */
  readonly default?: readonly Step<P>[];
} & { readonly [Class in MacroblockClass]?: readonly Step<P>[] };

/** A plug-in's function with its settings filled in. */
export interface Bound<Result, Subject = Hole> {
  readonly name: string;
  readonly run: (subject: Subject) => Result;
}

/** A step that is ready to run. */
export interface BoundStep extends Bound<boolean> {
  readonly pictures: readonly PictureType[];
  readonly filtered: boolean;
}

/** A checked config, as the runner takes it. */
export interface Pipelines {
  readonly classifier: Bound<MacroblockClass>;
  readonly order: HoleOrder;
  readonly filter?: Bound<void>;
  readonly steps: Readonly<Record<MacroblockClass, readonly BoundStep[]>>;
  readonly inherited?: readonly Bound<boolean, Scene>[];
  readonly output?: readonly Bound<readonly OutputPicture[], Stretch>[];
}
