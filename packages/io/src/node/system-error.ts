import { getSystemErrorMap } from 'node:util';
import { InputError } from '@framemend/bitstream-model';

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** A failed system call as one line for the user, such as "cannot read x.264: no such file or directory". */
export function explain(action: string, error: unknown): InputError {
  const { errno, message } = error as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return new InputError(`cannot ${action}: ${reason}`, { cause: error });
}

/** Runs system calls, and explains their failure. */
export function attempt<Result>(action: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw error instanceof InputError ? error : explain(action, error);
  }
}
