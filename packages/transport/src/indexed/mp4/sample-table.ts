// The tables that say where each sample lies and when it is shown (ISO/IEC 14496-12, 8.6 and 8.7).
import { NO_BYTES } from '../../bytes.js';
import { Fields, find, type Box } from './boxes.js';

/** Times are in the ticks of the track. */
export interface ListedSample {
  readonly size: number;
  readonly duration: number;
  /** From its decoding time to its presentation time, if that is known. */
  readonly delay: number | undefined;
}

/** Samples that follow each other in the file: a chunk, or a run of a fragment. */
export interface Run {
  /** Undefined if the index has lost it. */
  readonly at: number | undefined;
  /** Where other samples are known to begin. */
  readonly limit: number;
  /** The number of their sample entry, from 1. */
  readonly entry: number;
  readonly count: number;
  /** The decoding time of the first. */
  readonly time: number;
  readonly samples: Iterable<ListedSample>;
}

const PAIR_BYTES = 8;
const CHUNK_ENTRY_BYTES = 12;

/** A table of counts and values, which is read by rising sample number. Its last value holds beyond its end. */
class RunLengths {
  private readonly fields: Fields;
  private entries: number;
  /** The number of the first sample after the current entry, and the sum of the values before it. */
  private end = 0;
  private sum = 0;
  private value = 0;

  constructor(table: Uint8Array | undefined) {
    this.fields = new Fields(table);
    this.entries = this.fields.count(PAIR_BYTES);
  }

  at(index: number): { value: number; sumBefore: number; listed: boolean } {
    for (; index >= this.end && this.entries > 0; this.entries--) {
      const count = this.fields.unsigned();
      this.value = this.fields.signed();
      this.end += count;
      this.sum += count * this.value;
    }
    return { value: this.value, sumBefore: this.sum - (this.end - index) * this.value, listed: index < this.end };
  }
}

/** `stsz`, or `stz2`, whose sizes have 4, 8 or 16 bits. `known` of the `count` sizes are there. */
function sizesOf(tables: Uint8Array): { count: number; known: number; sizeOf(index: number): number } {
  const compact = find(tables, 'stz2');
  const table = compact ?? find(tables, 'stsz');
  const header = new Fields(table);
  const [first, count] = [header.unsigned(), header.unsigned()];
  if (!compact && first > 0) return { count, known: count, sizeOf: () => first };
  const bits = compact ? first & 0xff : 32;
  const sizeOf = (index: number): number => {
    const value = new Fields(table).skip(PAIR_BYTES + Math.floor((index * bits) / 8)).unsigned(Math.ceil(bits / 8));
    return bits === 4 ? (value >> (index & 1 ? 0 : 4)) & 0xf : value;
  };
  const room = [4, 8, 16, 32].includes(bits) ? Math.floor((8 * Math.max(0, header.remaining)) / bits) : 0;
  return { count, known: Math.min(count, room), sizeOf };
}

function chunkOffsetsOf(tables: Uint8Array): number[] {
  const large = find(tables, 'co64');
  const [fields, bytes] = [new Fields(large ?? find(tables, 'stco')), large ? 8 : 4];
  return Array.from({ length: fields.count(bytes) }, () => fields.unsigned(bytes));
}

function chunkPlansOf(tables: Uint8Array): { firstChunk: number; samples: number; entry: number }[] {
  const fields = new Fields(find(tables, 'stsc'));
  return Array.from({ length: fields.count(CHUNK_ENTRY_BYTES) }, () => ({
    firstChunk: fields.unsigned(),
    samples: fields.unsigned(),
    entry: fields.unsigned(),
  }));
}

/** The chunks of a track in decoding order. The last run has no place, and holds the samples that none of them does. */
export function* chunksOf(stbl: Box | undefined): Generator<Run> {
  const tables = stbl?.content ?? NO_BYTES;
  const [sizes, offsets, plans] = [sizesOf(tables), chunkOffsetsOf(tables), chunkPlansOf(tables)];
  const [durations, delays] = [new RunLengths(find(tables, 'stts')), new RunLengths(find(tables, 'ctts'))];
  // A cut may have taken delays with it, and a sample is better without a time than with a wrong one.
  const unlistedDelay = stbl?.whole || !find(tables, 'ctts') ? 0 : undefined;
  const hasTimes = durations.at(0).listed;
  function* samplesOf(first: number, count: number): Generator<ListedSample> {
    for (let index = first; index < first + count; index++) {
      const [{ value: duration }, { value, listed }] = [durations.at(index), delays.at(index)];
      yield { size: sizes.sizeOf(index), duration, delay: !hasTimes ? undefined : listed ? value : unlistedDelay };
    }
  }
  let [index, plan] = [0, 0];
  for (const [chunk, at] of offsets.entries()) {
    while (plans[plan + 1]?.firstChunk <= chunk + 1) plan++;
    const count = Math.min(plans[plan]?.samples ?? 0, sizes.known - index);
    if (count === 0) continue;
    const limit = offsets[chunk + 1] > at ? offsets[chunk + 1] : Infinity;
    const time = durations.at(index).sumBefore;
    yield { at: at || undefined, limit, entry: plans[plan].entry, count, time, samples: samplesOf(index, count) };
    index += count;
  }
  const time = durations.at(index).sumBefore;
  yield { at: undefined, limit: Infinity, entry: 1, count: sizes.count - index, time, samples: [] };
}
