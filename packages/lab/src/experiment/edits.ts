// The changes that an experiment can make to a config. Each gives a new one, and throws `InputError`.
import { InputError } from '@framemend/bitstream-model';
import { type AnyRegistry, type Config, type Step, macroblockClasses } from '@framemend/registry';
import { orThrow } from './places.js';

/** A plug-in by name alone, or with its settings. */
type Use = string | Step;
export type Replacement = Use | readonly Use[];

/** The keys that hold a list, beside the classes; and those that hold one plug-in. */
const LISTS = ['default', 'inherited', 'output'];
const SINGLES = ['classifier', 'filter'] as const;
/** In `CLASS.STEP`, it stands for either half. */
const ANY = '*';

function classesOf({ classifier }: Config, registry: AnyRegistry): readonly string[] {
  const listed = registry.list().find(({ kind, name }) => kind === 'classifier' && name === (classifier?.use ?? name));
  return listed?.classes ?? macroblockClasses;
}

const listAt = (config: Config, key: string): readonly Step[] | undefined =>
  (config as Record<string, readonly Step[] | undefined>)[key];

/** The config with `change` applied to each use of `[CLASS.]PLUGIN`. */
export function editSteps(
  config: Config,
  registry: AnyRegistry,
  target: string,
  change: (step: Step) => readonly Step[],
): Config {
  const classes = classesOf(config, registry);
  const [first, ...rest] = target.split('.');
  const only = rest.length > 0 && classes.includes(first) ? first : undefined;
  const plugin = only || first === ANY ? rest.join('.') : target;
  const seen = new Set<string>();
  const visit = (step: Step): readonly Step[] => (seen.add(step.use) && step.use === plugin ? change(step) : [step]);
  const pipelines = (only ? [only] : [...classes, ...LISTS]).flatMap((key) => {
    const steps = listAt(config, key) ?? (only ? config.default : undefined);
    return steps ? [[key, steps.flatMap(visit)]] : [];
  });
  const others = (only ? [] : SINGLES).flatMap((key) => (config[key] ? [[key, single(key, visit(config[key]))]] : []));
  if (!seen.has(plugin)) {
    throw new InputError(`${only ?? 'the config'} has no step "${plugin}"; it has ${[...seen].join(', ') || 'none'}`);
  }
  return { ...config, ...Object.fromEntries([...pipelines, ...others]) };
}

function single(key: string, steps: readonly Step[]): Step | undefined {
  if (steps.length > 1) throw new InputError(`a config has one ${key}, not a list`);
  return steps[0];
}

/** The config with some keys given anew, as `extend` does it. */
const extended = (config: Config, registry: AnyRegistry, keys: object): Config =>
  orThrow(registry.resolve({ extend: config, ...keys }));

/** The config without `[CLASS.]PLUGIN` or `filter`. */
export function withoutStep(config: Config, registry: AnyRegistry, target: string): Config {
  if (config.filter && ['filter', config.filter.use].includes(target))
    return extended(config, registry, { filter: null });
  return editSteps(config, registry, target, () => []);
}

/** The steps that a replacement stands for. */
export const stepsOf = (replacement: Replacement): Step[] =>
  [replacement].flat().map((use) => (typeof use === 'string' ? { use } : use));

/** The config with a step, a pipeline, the classifier or the filter replaced. */
export function withReplacement(
  config: Config,
  registry: AnyRegistry,
  target: string,
  replacement: Replacement,
): Config {
  const steps = stepsOf(replacement);
  const part = SINGLES.find((key) => key === target || config[key]?.use === target);
  if (part) return extended(config, registry, { [part]: single(part, steps) ?? null });

  const keys = [...classesOf(config, registry), ...LISTS];
  const isStep = keys.some((key) => listAt(config, key)?.some(({ use }) => use === target));
  const pipeline = keys.find((key) => target === key || target === `${key}.${ANY}`);
  if (pipeline && isStep) {
    const advice = `write "${target}.*" for the pipeline of the class, or "*.${target}" for the step`;
    throw new InputError(`this names both a class and a step; ${advice}`);
  }
  if (pipeline) return extended(config, registry, { [pipeline]: steps });
  if (!isStep && !target.includes('.')) {
    const used = keys.flatMap((key) => listAt(config, key) ?? []).map(({ use }) => use);
    throw new InputError(
      `the config has no such part; choose from ${[...new Set([...used, ...keys, ...SINGLES])].join(', ')}`,
    );
  }
  // A step that lost its filtering or its picture types too would be two changes under the name of one.
  return editSteps(config, registry, target, ({ pictures, filtered }) =>
    steps.map((step) => ({ ...(pictures && { pictures }), ...(filtered && { filtered }), ...step })),
  );
}
