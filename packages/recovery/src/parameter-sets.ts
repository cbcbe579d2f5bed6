// Chooses among the places that parameter sets can come from.
import { InputError } from '@framemend/bitstream-model';
import { BitReader, NalType, nalTypeOf, parseSps, unlessDamaged, type SliceProbe } from '@framemend/decoder/internal';
import type { RebuildJob, RebuiltIndex } from '@framemend/transport';
import { Checker } from './checker.js';
import { gather, slicesAmong, type GatheredUnit } from './gather.js';
import type { Area } from './scanner.js';
import { Deadline, SEARCH_SECONDS } from './search/deadline.js';
import { withoutStrays } from './search/layouts.js';
import { search } from './search/search.js';
import { mean, spread } from './statistics.js';

export interface ChosenSets extends RebuiltIndex {
  readonly units: readonly Uint8Array[];
}

const CHECKED_SLICES = 48;
const CHECKED_BYTES = 1 << 14;
/** The share of slices that must parse for sets to be taken at once, and for them to be better than nothing. */
const GOOD_SHARE = 0.8;
const LEAST_SHARE = 0.2;

/** The first set of each kind and id among the units, if both kinds are there. */
function setsAmong(units: readonly GatheredUnit[]): Uint8Array[] {
  const [sequences, pictures] = [NalType.sps, NalType.pps].map((type) => {
    const byId = new Map<number | undefined, Uint8Array>();
    for (const { data } of units.filter(({ data }) => nalTypeOf(data) === type)) {
      const id = unlessDamaged(() => new BitReader(data, type === NalType.sps ? 4 : 1).unsigned());
      if (!byId.has(id)) byId.set(id, data);
    }
    return [...byId.values()];
  });
  return sequences.length > 0 && pictures.length > 0 ? [...sequences, ...pictures] : [];
}

function refusalIn(sets: readonly Uint8Array[]): string | undefined {
  const unit = sets.find((unit) => nalTypeOf(unit) === NalType.sps);
  const sps = unit && unlessDamaged(() => parseSps(unit, false));
  return sps && 'refusal' in sps && sps.endsWell ? sps.refusal : undefined;
}

/** The share of slices that parse with these sets, and with those that come among the units. */
function shareParsed(sets: readonly Uint8Array[], units: readonly GatheredUnit[], probe: SliceProbe): number {
  const checker = new Checker(probe, sets);
  const slices = withoutStrays(slicesAmong(units));
  const sure = slices.filter(({ isSure }) => isSure);
  const checked = new Set<GatheredUnit>(spread(sure.length >= CHECKED_SLICES / 4 ? sure : slices, CHECKED_SLICES));
  const results = units.flatMap((unit) => {
    checker.learn(unit.data);
    if (!checked.has(unit)) return [];
    const header = checker.headerOf(unit.data);
    const outcome = header && probe.parse(header, unit.data.subarray(1), CHECKED_BYTES).outcome;
    return [Number(outcome === 'exact' || (outcome === 'open' && unit.data.length > CHECKED_BYTES))];
  });
  return mean(results);
}

export async function chooseSets(job: RebuildJob, area: Area, probe: SliceProbe): Promise<ChosenSets> {
  const deadline = new Deadline();
  const units = await gather(area, deadline);
  const offered = (
    [
      ['index', job.remains?.parameterSets ?? []],
      ['samples', setsAmong(units)],
      ['like', job.like?.parameterSets ?? []],
    ] as const
  )
    .filter(([, sets]) => sets.length > 0)
    .map(([parameterSets, sets]) => ({
      parameterSets,
      units: sets,
      guessed: [],
      share: shareParsed(sets, units, probe),
    }));
  // Slices that do not parse with the file's own sets are damaged.
  const own = offered.filter(({ parameterSets }) => parameterSets !== 'like');
  const good = offered.find(({ share }) => share >= GOOD_SHARE) ?? own.find(({ share }) => share >= LEAST_SHARE);
  if (good) return good;
  const refusal = offered.map(({ units }) => refusalIn(units)).find(Boolean);
  if (refusal) throw new InputError(refusal);

  const found = await search(units, job.assume, probe, deadline);
  const [best] = offered.filter(({ share }) => share >= LEAST_SHARE).sort((a, b) => b.share - a.share);
  if (best && !(found && shareParsed(found.units, units, probe) > best.share)) return best;
  if (found && job.like)
    job.notice('the --like file was recorded with other settings, so its parameter sets do not fit');
  if (found) return { ...found, parameterSets: 'search' };
  if (own.length > 0) return own[0];

  const lacks = 'the MP4 file has no usable index (moov), and';
  if (!slicesAmong(units).some(({ isSure }) => isSure) && !deadline.isPast && !job.like)
    throw new InputError(
      `${lacks} no H.264 picture was found in it; --like with a good file of the same camera may help`,
    );
  const outcome = deadline.isPast ? `in ${SEARCH_SECONDS} s` : 'that fit its pictures';
  const advice = job.like
    ? 'nor do those of the --like file fit; give one'
    : 'give --like a good file of the same camera';
  throw new InputError(
    `${lacks} a search found no H.264 parameter sets ${outcome}; ${advice}, made with the same settings`,
  );
}
