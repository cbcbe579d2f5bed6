import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { ConfigError, show } from './config-error.js';
import { accepts, expectation } from './parameters.js';
import type { ParameterSet, Settings } from './parameters.js';

export type Checked<A> = E.Either<ConfigError, A>;

export const mistake = (place: string, problem: string): Checked<never> => E.left(new ConfigError(place, problem));

/** "choose from a, b", for the end of a message. */
export const choices = (names: readonly string[]): string =>
  names.length > 0 ? `choose from ${names.join(', ')}` : 'there are none';

/** The settings that `given` asks of a plug-in, with defaults for the rest. */
export function settingsOf<P extends ParameterSet>(
  { name, parameters }: { readonly name: string; readonly parameters: P },
  given: Readonly<Record<string, unknown>>,
  place: string,
): Checked<Settings<P>> {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(parameters, key));
  if (unknown !== undefined) {
    return mistake(place, `${name} has no parameter ${show(unknown)}; ${choices(Object.keys(parameters))}`);
  }
  return pipe(
    Object.entries(parameters),
    E.traverseArray(([key, parameter]) => {
      const value = given[key] === undefined ? parameter.default : given[key];
      return accepts(parameter, value)
        ? E.right([key, value] as const)
        : mistake(`${place}.${key}`, `expected ${expectation(parameter)}, not ${show(value)}`);
    }),
    E.map((entries) => Object.fromEntries(entries) as Settings<P>),
  );
}
