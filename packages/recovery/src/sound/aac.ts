// Finds AAC frames among other data.
import type { SoundFormat } from '@framemend/transport';
import { spread, sum, usual } from '../statistics.js';
import { AacParser, type AacFrame } from './aac-frame.js';
import { BANDS, type Bands } from './aac-tables.js';
import type { Run, SoundReader } from './reader.js';

const FRAME_SAMPLES = 1024;
/** The first seven bits of a channel pair with tag 0. Those of a single channel are zeros. */
const FIRST_PAIR = 0x10;
/** Chance bytes parse as a frame now and then. Away from a stretch's ends, it takes this many in a row. */
const TELLING_FRAMES = 3;
/** A frame as long as this, with its coefficients, is no chance. */
const TELLING_BYTES = 64;
/** The bands are judged by this many stretches, and this much of each, in which frames must begin early. */
const JUDGED_STRETCHES = 100;
const JUDGED_BYTES = 1 << 13;
const LATEST_START = 1 << 11;
/** The share of the stretches that must hold frames, and the least number. */
const LEAST_SHARE = 0.1;
const LEAST_STRETCHES = 2;

const NO_FRAMES: readonly AacFrame[] = [];

/** No frame begins with four zeros, and a recorder may have set aside gigabytes of them. */
const isBlankAt = (bytes: Uint8Array, at: number): boolean =>
  at + 3 < bytes.length && (bytes[at] | bytes[at + 1] | bytes[at + 2] | bytes[at + 3]) === 0;

class AacReader implements SoundReader {
  private readonly parser: AacParser;

  constructor(
    bands: Bands,
    private readonly layout: string,
    readonly format: SoundReader['format'],
    readonly rates: readonly number[],
  ) {
    this.parser = new AacParser(bands);
  }

  read(bytes: Uint8Array): (Run | number)[] {
    const parts: (Run | number)[] = [];
    let from = 0;
    for (let at = 0; at < bytes.length;) {
      const frames = runAt(this.parser, bytes, at, this.layout);
      if (frames.length === 0) {
        do at++;
        while (isBlankAt(bytes, at));
        continue;
      }
      if (at > from) parts.push(at - from);
      const packets = frames.map(({ end }, n) => ({
        data: bytes.subarray(frames[n - 1]?.end ?? at, end),
        samples: FRAME_SAMPLES,
      }));
      parts.push({ packets });
      at = from = frames.at(-1)!.end;
    }
    return from < bytes.length ? [...parts, bytes.length - from] : parts;
  }
}

/** The frames of one layout that follow each other from `at`, unless they may be chance. */
function runAt(parser: AacParser, bytes: Uint8Array, at: number, layout?: string): readonly AacFrame[] {
  if (isBlankAt(bytes, at)) return NO_FRAMES;
  // Away from a known start, a frame must begin with its first channel: fill and data elements could span anything.
  if (at > 0 && bytes[at] >> 1 !== (layout ? layout.charCodeAt(0) : (bytes[at] >> 1) & FIRST_PAIR)) return NO_FRAMES;
  const frames: AacFrame[] = [];
  for (let end = at, frame; (frame = parser.frameAt(bytes, end)); end = frame.end) {
    if (frame.layout !== (layout ??= frame.layout)) break;
    frames.push(frame);
  }
  const end = frames.at(-1)?.end ?? at;
  const isAtEdge = at === 0 || end === bytes.length;
  return frames.length >= TELLING_FRAMES || isAtEdge || (frames.length > 1 && end - at >= TELLING_BYTES) ? frames : [];
}

/** The first run in a stretch that cannot be chance. */
function firstRun(parser: AacParser, stretch: Uint8Array): { first: AacFrame; bytes: number } | undefined {
  const bytes = stretch.subarray(0, JUDGED_BYTES);
  for (let at = 0; at < Math.min(bytes.length, LATEST_START); at++) {
    const frames = runAt(parser, bytes, at);
    const end = frames.at(-1)?.end ?? at;
    const isTelling =
      frames.length >= TELLING_FRAMES || (end === stretch.length && (at === 0 || end - at >= TELLING_BYTES));
    if (isTelling || (at === 0 && end >= TELLING_BYTES && frames.length > 1))
      return { first: frames[0], bytes: end - at };
  }
  return undefined;
}

/** A reader of the AAC in these stretches, if they hold any. The bands that fit narrow down its rate. */
export function findAac(
  stretches: readonly Uint8Array[],
  { rate }: Partial<SoundFormat> = {},
): SoundReader | undefined {
  const judged = spread(stretches, JUDGED_STRETCHES);
  const tried = BANDS.filter(({ rates }) => rate === undefined || rates.includes(rate)).map((bands) => {
    const parser = new AacParser(bands);
    const runs = judged.flatMap((stretch) => firstRun(parser, stretch) ?? []);
    const layout = usual(runs.map(({ first }) => first.layout));
    const own = runs.filter(({ first }) => first.layout === layout);
    return { bands, runs: own, bytes: sum(own.map(({ bytes }) => bytes)) };
  });
  const best = tried.filter(({ bytes }) => bytes === Math.max(...tried.map((other) => other.bytes)));
  const { bands, runs = [] } = best[0] ?? {};
  const least = Math.max(Math.min(LEAST_STRETCHES, judged.length), LEAST_SHARE * judged.length, 1);
  if (runs.length < least) return undefined;
  const { layout, channels } = runs[0].first;
  const rates = rate ? [rate] : best.flatMap(({ bands }) => bands.rates);
  return new AacReader(bands, layout, { codec: 'aac', channels }, rates);
}
