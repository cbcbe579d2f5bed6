// Turns an entry of "configs" into the configs that it stands for.
import { InputError, MAX_LOOKAHEAD } from '@framemend/bitstream-model';
import type { AnyRegistry, Config } from '@framemend/registry';
import { type Replacement, editSteps, stepsOf, withReplacement, withoutStep } from './edits.js';
import type { VariantsEntry } from './format.js';
import { within } from './places.js';

/** framemend's decoder with a config. */
export interface OwnVariant {
  readonly name: string;
  readonly config: Config;
  /** In pictures. */
  readonly lookahead: number;
  /** Of the parts of the config that have no effect. */
  readonly warnings?: readonly string[];
}

/** The FFmpeg that is installed. */
export interface Ffmpeg {
  readonly version: string;
  /** The flag that says how timestamps are passed on; version 5.1 renamed it. */
  readonly syncFlag: string;
  /** The value of its `-ec` option. Default: its own. */
  readonly ec?: string;
}

/** One way to conceal: a column of the results. */
export type Variant = OwnVariant | { readonly name: string; readonly ffmpeg: Ffmpeg };

type Value = number | string | boolean;

const EC_FLAGS = ['guess_mvs', 'deblock', 'favor_inter'];

function withEc(ffmpeg: Ffmpeg, key: string, value: Value): Ffmpeg {
  if (key !== 'ec') throw new InputError('the only setting of ffmpeg is "ec"');
  const ec = String(value);
  if (ec.split('+').every((flag) => EC_FLAGS.includes(flag))) return { ...ffmpeg, ec };
  throw new InputError(`expected one or more of ${EC_FLAGS.join(', ')}, joined by +, not ${JSON.stringify(value)}`);
}

function withConfig(variant: Variant, change: (config: Config) => Config): Variant {
  if ('ffmpeg' in variant) throw new InputError('ffmpeg has no steps; its only setting is "ec"');
  return { ...variant, config: change(variant.config) };
}

function withValue(variant: Variant, registry: AnyRegistry, key: string, value: Value): Variant {
  if ('ffmpeg' in variant) return { ...variant, ffmpeg: withEc(variant.ffmpeg, key, value) };
  if (key === 'lookahead') {
    if (Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_LOOKAHEAD) {
      return { ...variant, lookahead: Number(value) };
    }
    throw new InputError(`expected a whole number from 0 to ${MAX_LOOKAHEAD}, not ${JSON.stringify(value)}`);
  }
  if (key === 'order') return withConfig(variant, (config) => ({ ...config, order: value as Config['order'] }));
  const words = key.split('.');
  const parameter = words.pop() as string;
  if (words.length === 0) throw new InputError('expected STRATEGY.PARAMETER, order or lookahead');
  return withConfig(variant, (config) =>
    editSteps(config, registry, words.join('.'), (step) => [{ ...step, [parameter]: value }]),
  );
}

/** The parameter's own name, unless another key ends the same. */
function label(key: string, value: Value, keys: readonly string[]): string {
  const last = (text: string): string => text.slice(text.lastIndexOf('.') + 1);
  return `${keys.filter((other) => last(other) === last(key)).length > 1 ? key : last(key)}=${value}`;
}

const replacementLabel = (target: string, replacement: Replacement): string =>
  `${target}=${
    stepsOf(replacement)
      .map(({ use }) => use)
      .join('+') || 'nothing'
  }`;

/**
 * The variants of `base` that an entry asks for: after `replace` and `set`, every combination of `sweep`, without each
 * item of `without`.
 */
export function expandVariants(base: Variant, entry: Omit<VariantsEntry, 'base'>, registry: AnyRegistry): Variant[] {
  const { name, replace = {}, set = {}, sweep = {}, without } = entry;
  const keys = [...Object.keys(set), ...Object.keys(sweep)];
  const renamed = (variant: Variant, suffix: string): Variant => ({ ...variant, name: `${variant.name} ${suffix}` });
  const marked = (variant: Variant, suffix: string): Variant => (name ? variant : renamed(variant, suffix));

  let fixed: Variant = { ...base, name: name ?? base.name };
  // The classifier comes first, since it says which classes there are.
  const replacements = Object.entries(replace).sort(
    ([a], [b]) => Number(b === 'classifier') - Number(a === 'classifier'),
  );
  for (const [target, replacement] of replacements) {
    const change = (config: Config): Config => withReplacement(config, registry, target, replacement);
    fixed = within(`replace "${target}"`, () =>
      withConfig(marked(fixed, replacementLabel(target, replacement)), change),
    );
  }
  for (const [key, value] of Object.entries(set)) {
    fixed = within(`set "${key}"`, () => withValue(marked(fixed, label(key, value, keys)), registry, key, value));
  }
  let variants = [fixed];
  for (const [key, values] of Object.entries(sweep)) {
    const swept = (variant: Variant): Variant[] =>
      values.map((value) => withValue(renamed(variant, label(key, value, keys)), registry, key, value));
    variants = within(`sweep "${key}"`, () => variants.flatMap(swept));
  }
  if (!without) return variants;
  const ablated = (variant: Variant, steps: readonly string[]): Variant =>
    withConfig(name && without.length === 1 ? variant : renamed(variant, `without ${steps.join(' and ')}`), (config) =>
      steps.reduce((rest, step) => withoutStep(rest, registry, step), config),
    );
  return within('without', () => variants.flatMap((variant) => without.map((item) => ablated(variant, [item].flat()))));
}
