// Turns an entry of "losses" into the losses that it stands for.
import { InputError } from '@framemend/bitstream-model';
import type { EncoderOptions } from '@framemend/encoder';
import type { DamageOptions } from '../damage/damage.js';
import type { LossModel } from '../damage/loss-models.js';
import { parseSelection } from '../damage/selection.js';
import type { LossEntry } from './format.js';
import { within } from './places.js';

/** One way to damage a clip. The seed is added for each trial. */
export interface Loss {
  readonly name: string;
  readonly model: LossModel;
  readonly options: DamageOptions;
  /** What this loss needs of the encoder, such as a slice for each group. */
  readonly encode?: EncoderOptions;
}

/** Chosen units are the same whatever the seed, so one trial is enough. */
export const dependsOnSeed = ({ model }: Loss): boolean =>
  'outage' in model ? model.at === undefined : !('chosen' in model);

type Described = readonly [description: string, model: LossModel];

function randomLosses({ percent = [], burst = 1 }: LossEntry): Described[] {
  return [percent].flat().flatMap((rate) =>
    [burst].flat().map((run): Described => {
      return [run > 1 ? `${rate} % in bursts of ${run}` : `${rate} %`, { percent: rate, burst: run }];
    }),
  );
}

/** `readPattern` gives the trace in a file. Throws `InputError`. */
export function expandLosses(entry: LossEntry, readPattern: (file: string) => readonly boolean[]): Loss[] {
  const { name, percent, burst, pattern, drop, outage, at, unit, view, spare, encode } = entry;
  if ([percent, pattern, drop, outage].filter((way) => way !== undefined).length !== 1) {
    throw new InputError('a loss needs one of "percent", "pattern", "drop" and "outage", and only one');
  }
  if (burst !== undefined && percent === undefined) throw new InputError('"burst" goes only with "percent"');
  if (at !== undefined && outage === undefined) throw new InputError('"at" goes only with "outage"');
  const models = randomLosses(entry);
  for (const length of [outage ?? []].flat())
    models.push([`outage of ${length}${at === undefined ? '' : ` at ${at}`}`, { outage: length, at }]);
  if (pattern) models.push([pattern.replace(/.*[\\/]/, ''), { pattern: readPattern(pattern) }]);
  if (drop) models.push([`drop ${drop}`, { chosen: within('drop', () => parseSelection(drop)) }]);

  const where = [unit && `${unit}s`, view && view !== 'both' && `${view} view`];
  return models.map(([description, model]) => {
    const parts = name ? [name, models.length > 1 && description] : [description, ...where];
    return { name: parts.filter(Boolean).join(', '), model, options: { unit, view, spare }, encode };
  });
}
