import { ConfigError } from '@framemend/registry';
import * as E from 'fp-ts/lib/Either.js';
import type * as z from 'zod/mini';
import { EXPERIMENT_VERSION, type Experiment, experimentFormat } from './format.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  array: 'a list in [ ]',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'an object in { }',
  record: 'an object in { }',
  string: 'text',
};

const placeOf = (path: readonly PropertyKey[]): string =>
  path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : JSON.stringify(value);
}

const isWrongType = ([issue]: readonly Issue[]): boolean =>
  issue.code === 'invalid_type' && issue.path.length === 0 && issue.expected !== 'int';

function expectation(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case 'invalid_union':
      return issue.errors.map(([first]) => expectation(first)).join(' or ');
    case 'invalid_value':
      return `one of ${issue.values.join(', ')}`;
    case 'too_small':
      return `${issue.minimum} or more`;
    case 'too_big':
      return `${issue.maximum} or less`;
    default:
      return issue.message;
  }
}

function explain(issues: readonly Issue[], outer: readonly PropertyKey[] = []): ConfigError {
  // A misspelt key also shows as a missing one, and is the better of the two to name.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...outer, ...issue.path];
  // Of a union's forms, the one of the right type is what was meant.
  const meant = issue.code === 'invalid_union' && issue.errors.find((errors) => !isWrongType(errors));
  if (meant) return explain(meant, path);
  const fail = (problem: string): ConfigError => new ConfigError(placeOf(path), problem);
  if (issue.code === 'unrecognized_keys') return fail(issue.message);
  if (issue.code === 'too_small' && ['array', 'string'].includes(issue.origin)) return fail('this must not be empty');
  if (issue.input === undefined) return fail(`this is missing; expected ${expectation(issue)}`);
  return fail(`expected ${expectation(issue)}, not ${shown(issue.input)}`);
}

function nameUnknownKey(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  const valid = Object.keys((issue.inst as z.ZodMiniObject).shape);
  return `there is no key ${JSON.stringify(issue.keys[0])}; choose from ${valid.join(', ')}`;
}

/** Checks the shape of an experiment. The first mistake is named with its place. */
export function parseExperiment(value: unknown): E.Either<ConfigError, Experiment> {
  // The version comes first: a newer file is likely to have keys that are unknown here.
  const { version = EXPERIMENT_VERSION } = Object(value) as { version?: unknown };
  if (version !== EXPERIMENT_VERSION) {
    const problem = `this release reads experiments of version ${EXPERIMENT_VERSION}, not ${shown(version)}`;
    return E.left(new ConfigError('version', problem));
  }
  const result = experimentFormat.safeParse(value, { reportInput: true, error: nameUnknownKey });
  return result.success ? E.right(result.data) : E.left(explain(result.error.issues));
}
