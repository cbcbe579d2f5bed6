// A movie fragment: `moof` (ISO/IEC 14496-12, 8.8).
import { NO_BYTES, bigEndian } from '../../bytes.js';
import { Fields, allOf, find, parseBoxes, type BoxPlace } from './boxes.js';
import type { Movie, SampleDefaults } from './movie.js';
import type { ListedSample, Run } from './sample-table.js';

/** The flags that say which fields `tfhd` and `trun` have. */
const Tfhd = { base: 0x1, entry: 0x2, duration: 0x8, size: 0x10, baseIsMoof: 0x20000 } as const;
const Trun = { offset: 0x1, firstFlags: 0x4, duration: 0x100, size: 0x200, flags: 0x400, delay: 0x800 } as const;
/** Smooth Streaming has a `uuid` box in place of `tfdt`; this is how its identifier begins. */
const SMOOTH_TIME_ID = 0x6d1d9b05;
const UUID_BYTES = 16;
/** Where `tfhd` has its base offset. */
const BASE_AT = 8;
const NO_DEFAULTS: SampleDefaults = { entry: 1, duration: 0, size: 0 };

export interface FragmentRun extends Omit<Run, 'at' | 'limit' | 'time'> {
  readonly at: number;
  readonly track: number;
  /** The decoding time of its first sample, if the fragment states it. */
  readonly time: number | undefined;
  readonly bytes: number;
  readonly duration: number;
}

export interface Fragment {
  readonly sequence: number;
  readonly runs: readonly FragmentRun[];
  /** Its times are Smooth Streaming's, which some writers give for showing rather than for decoding. */
  readonly looseTimes: boolean;
  /** How many bytes later the runs lie than it says. */
  readonly shift: number;
  /** Its boxes are all there, and fit each other. */
  readonly sound: boolean;
}

type RunSamples = Pick<FragmentRun, 'count' | 'samples' | 'bytes' | 'duration'> & { readonly sound: boolean };

function* repeat<Item>(item: Item, count: number): Generator<Item> {
  for (let done = 0; done < count; done++) yield item;
}

function readSamples(trun: Fields, stated: number, { duration, size }: SampleDefaults): RunSamples {
  const has = (flag: number): boolean => (trun.flags & flag) !== 0;
  const sampleBytes = 4 * [Trun.duration, Trun.size, Trun.flags, Trun.delay].filter(has).length;
  if (sampleBytes === 0) {
    const count = size > 0 ? stated : 0;
    const samples = repeat({ size, duration, delay: 0 }, count);
    return { count, samples, bytes: count * size, duration: count * duration, sound: count === stated };
  }
  const delayAfter = (fields: Fields): number => (has(Trun.delay) ? fields.signed() : 0);
  const listed = Array.from({ length: Math.min(stated, trun.remaining / sampleBytes) }, (): ListedSample => ({
    duration: has(Trun.duration) ? trun.unsigned() : duration,
    size: has(Trun.size) ? trun.unsigned() : size,
    delay: delayAfter(trun.skip(has(Trun.flags) ? 4 : 0)),
  }));
  // A table whose end was zeroed lists empty samples there.
  const samples = listed.slice(0, listed.findLastIndex((sample) => sample.size > 0) + 1);
  const total = (key: 'size' | 'duration'): number => samples.reduce((sum, sample) => sum + sample[key], 0);
  const sound = samples.length === stated && trun.remaining < sampleBytes;
  return { count: samples.length, samples, bytes: total('size'), duration: total('duration'), sound };
}

function startTimeOf(traf: Uint8Array): number | undefined {
  const smooth = allOf(traf, 'uuid').find((content) => bigEndian(content, 0, 4) === SMOOTH_TIME_ID);
  const box = find(traf, 'tfdt') ?? smooth?.subarray(UUID_BYTES);
  const fields = new Fields(box);
  return box && (fields.timeBytes === 8 ? fields.signed(8) : fields.unsigned());
}

/** `base` is where offsets count from, unless the track says otherwise. */
function parseTrackFragment(
  traf: Uint8Array,
  moofAt: number,
  base: number,
  movie: Movie,
): Pick<Fragment, 'runs' | 'sound'> {
  const tfhd = new Fields(find(traf, 'tfhd'));
  const optional = (flag: number, bytes = 4): number | undefined =>
    tfhd.flags & flag ? tfhd.unsigned(bytes) : undefined;
  const track = tfhd.unsigned();
  const usual = movie.defaults.get(track) ?? NO_DEFAULTS;
  const origin = optional(Tfhd.base, 8) ?? (tfhd.flags & Tfhd.baseIsMoof ? moofAt : base);
  const entry = optional(Tfhd.entry) ?? usual.entry;
  const defaults = {
    entry,
    duration: optional(Tfhd.duration) ?? usual.duration,
    size: optional(Tfhd.size) ?? usual.size,
  };
  let [at, time] = [origin, startTimeOf(traf)];
  let sound = track > 0 && parseBoxes(traf).exact;
  const runs = allOf(traf, 'trun').map((content): FragmentRun => {
    const trun = new Fields(content);
    const stated = trun.unsigned();
    if (trun.flags & Trun.offset) at = origin + trun.signed();
    const samples = readSamples(trun.skip(trun.flags & Trun.firstFlags ? 4 : 0), stated, defaults);
    const run = { track, entry, at, time, ...samples };
    [at, time] = [at + samples.bytes, undefined];
    sound &&= samples.sound;
    return run;
  });
  return { runs, sound };
}

/**
 * Some writers give offsets from the start of the file, and those are wrong once anything before has been lost.
 * Runs that fill the `mdat` after them exactly are in it, wherever they say they are.
 */
function shiftInto(mdat: BoxPlace | undefined, runs: readonly FragmentRun[]): number {
  const start = runs.reduce((least, { at }) => Math.min(least, at), Infinity);
  const end = runs.reduce((most, { at, bytes }) => Math.max(most, at + bytes), -Infinity);
  return mdat?.type === 'mdat' && end - start === mdat.end - mdat.contentAt ? mdat.contentAt - start : 0;
}

/** The bytes of a `moof` that hold offsets from the start of the file. */
export function baseOffsetFields(moof: Uint8Array): Uint8Array[] {
  const headers = allOf(moof, 'traf').flatMap((traf) => find(traf, 'tfhd') ?? []);
  const based = headers.filter((tfhd) => new Fields(tfhd).flags & Tfhd.base && tfhd.length >= BASE_AT + 8);
  return based.map((tfhd) => tfhd.subarray(BASE_AT, BASE_AT + 8));
}

/** Reads the content of the `moof` at `moofAt`. `next` is the box after it. */
export function parseFragment(moof: Uint8Array, moofAt: number, next: BoxPlace | undefined, movie: Movie): Fragment {
  const mfhd = find(moof, 'mfhd');
  const runs: FragmentRun[] = [];
  let sound = mfhd !== undefined && parseBoxes(moof).exact;
  for (const traf of allOf(moof, 'traf')) {
    const last = runs.at(-1);
    const part = parseTrackFragment(traf, moofAt, last ? last.at + last.bytes : moofAt, movie);
    for (const run of part.runs) if (run.count > 0) runs.push(run);
    sound &&= part.sound;
  }
  const shift = shiftInto(next, runs);
  const placed = runs.map((run) => ({ ...run, at: run.at + shift }));
  return { sequence: new Fields(mfhd).unsigned(), runs: placed, looseTimes: !find(moof, 'traf', 'tfdt'), shift, sound };
}

/** How many fragments of a track the `mfra` at the end of a file points into (8.8.10). Nothing else shows the loss of the first or last. */
export function fragmentsListed(mfra: Uint8Array, track: number): number {
  const tfra = new Fields(allOf(mfra, 'tfra').find((content) => new Fields(content).unsigned() === track) ?? NO_BYTES);
  const widths = tfra.skip(4).unsigned();
  const numberBytes = [0, 2, 4].reduce((sum, shift) => sum + ((widths >> shift) & 3) + 1, 0);
  const places = new Set<number>();
  for (let count = tfra.count(2 * tfra.timeBytes + numberBytes); count > 0; count--) {
    places.add(tfra.skip(tfra.timeBytes).unsigned(tfra.timeBytes));
    tfra.skip(numberBytes);
  }
  return places.size;
}
