import { InputError } from '@framemend/bitstream-model';
import { ConfigError } from '@framemend/registry';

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
