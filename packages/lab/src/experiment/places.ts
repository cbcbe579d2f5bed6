import { InputError } from '@framemend/bitstream-model';
import { ConfigError } from '@framemend/registry';
import * as E from 'fp-ts/lib/Either.js';

/** The value on the right, or the error on the left thrown. */
export const orThrow = <Value>(result: E.Either<Error, Value>): Value =>
  E.getOrElse<Error, Value>((error) => {
    throw error;
  })(result);

/** Puts `place` before the message of an `InputError`. Other errors are faults of ours, and stay as they are. */
export function locate(place: string, error: unknown): unknown {
  return error instanceof InputError ? new InputError(`${place}: ${error.message}`, { cause: error }) : error;
}

/** Runs `work`, and says where its mistake is. */
export function within<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(place, error);
  }
}

/** Throws unless the names differ, since they label rows and columns. */
export function requireDistinct(place: string, names: readonly (string | number)[]): void {
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice === undefined) return;
  const advice = typeof twice === 'string' ? '; give one another "name"' : '';
  throw new ConfigError(place, `${JSON.stringify(twice)} comes twice${advice}`);
}
