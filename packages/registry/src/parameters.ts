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
