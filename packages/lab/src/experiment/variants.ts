// Turns an entry of "configs" into the configs that it stands for.
import { InputError } from '@framemend/bitstream-model';
import { type Config, type MacroblockClass, type Step, macroblockClasses } from '@framemend/registry';
import type { VariantsEntry } from './format.js';
import { within } from './places.js';

/** One way to conceal: a column of the results. */
export interface Variant {
  readonly name: string;
  readonly config: Config;
  /** In pictures. */
  readonly lookahead: number;
}

type Value = number | string | boolean;

const MAX_LOOKAHEAD = 16;
const PIPELINES = ['default', ...macroblockClasses, 'inherited', 'output'] as const;

/** Splits `[CLASS.]PLUGIN`. */
function targetOf(words: readonly string[]): { only?: MacroblockClass; plugin: string } {
  const only = words.length > 1 ? macroblockClasses.find((name) => name === words[0]) : undefined;
  return { only, plugin: words.slice(only ? 1 : 0).join('.') };
}

/** The config with `change` applied to each use of a plug-in; a change to nothing removes it. */
function edit(config: Config, words: readonly string[], change: (step: Step) => Step | undefined): Config {
  const { only, plugin } = targetOf(words);
  const seen = new Set<string>();
  const visit = (step: Step): Step | undefined => (seen.add(step.use) && step.use === plugin ? change(step) : step);
  const pipelines = (only ? [only] : PIPELINES).flatMap((key) => {
    const steps = config[key] ?? (only && config.default);
    return steps ? [[key, steps.flatMap((step) => visit(step) ?? [])]] : [];
  });
  const others = (only ? [] : (['classifier', 'filter'] as const)).flatMap((key) => {
    return config[key] ? [[key, visit(config[key])]] : [];
  });
  if (!seen.has(plugin)) {
    throw new InputError(`${only ?? 'the config'} has no step "${plugin}"; it has ${[...seen].join(', ') || 'none'}`);
  }
  return { ...config, ...Object.fromEntries([...pipelines, ...others]) };
}

function withValue(variant: Variant, key: string, value: Value): Variant {
  if (key === 'lookahead') {
    if (Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_LOOKAHEAD) {
      return { ...variant, lookahead: Number(value) };
    }
    throw new InputError(`expected a whole number from 0 to ${MAX_LOOKAHEAD}, not ${JSON.stringify(value)}`);
  }
  if (key === 'order') return { ...variant, config: { ...variant.config, order: value as Config['order'] } };
  const words = key.split('.');
  const parameter = words.pop() as string;
  if (words.length === 0) throw new InputError('expected STRATEGY.PARAMETER, order or lookahead');
  return { ...variant, config: edit(variant.config, words, (step) => ({ ...step, [parameter]: value })) };
}

function withoutStep(variant: Variant, step: string): Variant {
  const name = step === 'filter' ? (variant.config.filter?.use ?? step) : step;
  return { ...variant, config: edit(variant.config, name.split('.'), () => undefined) };
}

/** The parameter's own name, unless another key ends the same. */
function label(key: string, value: Value, keys: readonly string[]): string {
  const last = (text: string): string => text.slice(text.lastIndexOf('.') + 1);
  return `${keys.filter((other) => last(other) === last(key)).length > 1 ? key : last(key)}=${value}`;
}

/** The variants of `base` that an entry asks for: every combination of `sweep`, without each item of `without`. */
export function expandVariants(base: Variant, entry: Omit<VariantsEntry, 'base'>): Variant[] {
  const { name, set = {}, sweep = {}, without } = entry;
  const keys = [...Object.keys(set), ...Object.keys(sweep)];
  const renamed = (variant: Variant, suffix: string): Variant => ({ ...variant, name: `${variant.name} ${suffix}` });

  let fixed = { ...base, name: name ?? base.name };
  for (const [key, value] of Object.entries(set)) {
    fixed = within(`set "${key}"`, () => withValue(name ? fixed : renamed(fixed, label(key, value, keys)), key, value));
  }
  let variants = [fixed];
  for (const [key, values] of Object.entries(sweep)) {
    const swept = (variant: Variant): Variant[] =>
      values.map((value) => withValue(renamed(variant, label(key, value, keys)), key, value));
    variants = within(`sweep "${key}"`, () => variants.flatMap(swept));
  }
  if (!without) return variants;
  const ablated = (variant: Variant, steps: readonly string[]): Variant =>
    steps.reduce(
      withoutStep,
      name && without.length === 1 ? variant : renamed(variant, `without ${steps.join(' and ')}`),
    );
  return within('without', () => variants.flatMap((variant) => without.map((item) => ablated(variant, [item].flat()))));
}
