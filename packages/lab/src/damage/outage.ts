import { InputError } from '@framemend/bitstream-model';
import { type Outage, seededRandom } from './loss-models.js';
import type { Unit } from './unit.js';

/** The units of the source that sends most, which in a capture with sound is the video. */
function mainSource(units: readonly Unit[]): Unit[] {
  const sizes = new Map<Unit['source'], number>();
  for (const { source, spans } of units) sizes.set(source, (sizes.get(source) ?? 0) + spans[0].end - spans[0].start);
  const [main] = [...sizes].reduce((a, b) => (b[1] > a[1] ? b : a));
  return units.filter(({ source }) => source === main);
}

function firstLost({ outage, at, within = Infinity, seed = 1 }: Outage, spare: number, total: number): number {
  const pictures = Math.min(total, within);
  if (at !== undefined) {
    if (!Number.isInteger(at) || at < 0 || at >= pictures)
      throw new InputError(`an outage cannot start at picture ${at}; there are ${pictures}, counted from 0`);
    if (at < spare) throw new InputError(`an outage cannot start at picture ${at}, which is spared`);
    return at;
  }
  const places = pictures - spare - outage;
  if (places < 1)
    throw new InputError(
      `an outage of ${outage} pictures needs ${spare + outage + 1} or more, and there are ${pictures}`,
    );
  return spare + Math.floor(seededRandom(seed)() * places);
}

/** The units that an outage takes: one run of them, of whichever source. */
export function lostInOutage(units: readonly Unit[], model: Outage, spare: number): Unit[] {
  if (!Number.isInteger(model.outage) || model.outage < 1)
    throw new InputError(`an outage must be a whole number of pictures, 1 or more, not ${model.outage}`);
  const video = mainSource(units);
  const first = firstLost(model, spare, video[video.length - 1].picture + 1);
  const [from, to] = [first, first + model.outage].map((start) => {
    const unit = video.find(({ picture }) => picture >= start);
    return unit ? units.indexOf(unit) : units.length;
  });
  return units.slice(from, to);
}
