import { isRecord } from './config-error.js';

interface Described<Value> {
  readonly default: Value;
  /** One line for `framemend strategies` and the JSON Schema. */
  readonly summary: string;
}

export interface NumberParameter extends Described<number> {
  readonly type: 'number' | 'integer';
  readonly min?: number;
  readonly max?: number;
}

export interface BooleanParameter extends Described<boolean> {
  readonly type: 'boolean';
}

export interface ChoiceParameter extends Described<string> {
  readonly type: 'choice';
  readonly choices: readonly string[];
}

export type Parameter = NumberParameter | BooleanParameter | ChoiceParameter;

/** The parameters of a strategy, by name. They are plain data, so a plug-in needs no import to declare them. */
export type ParameterSet = Readonly<Record<string, Parameter>>;

type ValueOf<P extends Parameter> = P extends ChoiceParameter
  ? P['choices'][number]
  : P extends BooleanParameter
    ? boolean
    : number;

/** A value for each parameter of a set. */
export type Settings<P extends ParameterSet> = { readonly [Name in keyof P]: ValueOf<P[Name]> };

/** Whether `value` has the shape of a parameter's declaration. */
export function isParameter(value: unknown): value is Parameter {
  if (!isRecord(value)) return false;
  if (value.type === 'choice') return Array.isArray(value.choices);
  return value.type === 'number' || value.type === 'integer' || value.type === 'boolean';
}

/** Whether `value` is one that the parameter may take. */
export function accepts(parameter: Parameter, value: unknown): boolean {
  if (parameter.type === 'boolean') return typeof value === 'boolean';
  if (parameter.type === 'choice') return parameter.choices.includes(value as string);
  const { type, min = -Infinity, max = Infinity } = parameter;
  const isOfType = type === 'integer' ? Number.isInteger : Number.isFinite;
  return typeof value === 'number' && isOfType(value) && value >= min && value <= max;
}

/** The values that a parameter may take, in words: "an integer from 1 to 4". */
export function expectation(parameter: Parameter): string {
  if (parameter.type === 'boolean') return 'true or false';
  if (parameter.type === 'choice') return `one of ${parameter.choices.join(', ')}`;
  const { type, min, max } = parameter;
  const noun = type === 'integer' ? 'an integer' : 'a number';
  if (min === undefined) return max === undefined ? noun : `${noun} up to ${max}`;
  return max === undefined ? `${noun} of ${min} or more` : `${noun} from ${min} to ${max}`;
}
