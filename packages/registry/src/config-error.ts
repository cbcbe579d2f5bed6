import { InputError } from '@framemend/bitstream-model';

/** A mistake in a config. The message names its place and the valid choices. */
export class ConfigError extends InputError {
  /** Such as `intra[0].use` or `line 3, column 7`. It is empty if the whole config is at fault. */
  readonly place: string;

  constructor(place: string, problem: string) {
    super(place ? `${place}: ${problem}` : problem);
    this.place = place;
  }
}

/** Whether `value` is what JSON calls an object. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const MAX_SHOWN_LENGTH = 40;

/** A value as a message shows it: short, and on one line. */
export function show(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return 'a list';
  if (isRecord(value)) return 'an object';
  if (typeof value !== 'string') return typeof value === 'function' ? 'a function' : String(value);
  return JSON.stringify(value.length > MAX_SHOWN_LENGTH ? `${value.slice(0, MAX_SHOWN_LENGTH)}…` : value);
}
