import { InputError } from '@framemend/bitstream-model';
import type { Bound } from './pipelines.js';

/** Says which plug-in is at fault, and for a hole where. */
export function blame(kind: string, name: string, subject: object, fault: string, cause?: unknown): InputError {
  const place = 'mbX' in subject && 'mbY' in subject ? `, at macroblock (${subject.mbX}, ${subject.mbY}),` : '';
  return new InputError(`${kind} "${name}"${place} ${fault}`, { cause });
}

/** Runs a plug-in, and blames it for whatever it throws. */
export function call<Result, Subject extends object>(
  kind: string,
  plugin: Bound<Result, Subject>,
  subject: Subject,
): Result {
  try {
    return plugin.run(subject);
  } catch (error) {
    const [firstLine] = String(error instanceof Error ? error.message : error).split('\n');
    throw blame(kind, plugin.name, subject, `threw: ${firstLine}`, error);
  }
}
