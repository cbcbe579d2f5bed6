// Finds PCM among other data. It has no syntax, so it is known by each sample lying near the one before.
import type { SoundFormat } from '@framemend/transport';
import { cheapest, countsOf, mean, quantile, spread, sum } from '../statistics.js';
import type { Run, SoundReader } from './reader.js';

type Codec = Exclude<SoundFormat['codec'], 'aac'>;
interface Shape {
  readonly codec: Codec;
  readonly channels: number;
}

const CODECS: readonly Codec[] = ['s16le', 's16be', 's24le', 's24be'];
const RATES = [48000, 44100, 32000, 16000, 8000, 96000, 24000, 22050, 11025, 12000, 88200, 192000];
/** A shorter stretch is a sample of another track. */
const LEAST_BYTES = 64;
const JUDGED_STRETCHES = 64;
const JUDGED_BYTES = 1 << 12;
const MAX_PACKET_SAMPLES = 1024;

// Roughness is the mean number of bits in the step from one sample to the next, of the top 16. Chance bytes have 14.3.
const MAX_ROUGHNESS = 13.2;
/** What is not sound is taken to be this much rougher than the loud parts of the track, and at least the other. */
const FOREIGN_MARGIN = 2.5;
const LEAST_FOREIGN = 9;
/** So many printable bytes in a row begin a text. */
const TEXT_BYTES = 8;
/** What a sample of text costs, and a change between sound and other data. */
const TEXT_COST = 3;
const CHANGE_COST = 96;
/** The steps into and out of a second channel differ by at least this, where those of one channel are alike. */
const CHANNEL_CONTRAST = 0.25;
/** In the wrong byte order, sound is rougher by at least this, which data of other kinds are not. */
const ORDER_CONTRAST = 0.7;

const widthOf = (codec: Codec): number => (codec.startsWith('s16') ? 2 : 3);
const isText = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;
const isSilent = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0);

/** Gives the bits in the step between the samples at two places. */
function stepper(bytes: Uint8Array, codec: Codec): (at: number, before: number) => number {
  const [high, low] = codec.endsWith('be') ? [0, 1] : [widthOf(codec) - 1, widthOf(codec) - 2];
  const sample = (at: number): number => ((bytes[at + high] << 24) >> 16) | bytes[at + low];
  return (at, before) => 32 - Math.clz32(Math.abs(sample(at) - sample(before)));
}

/** Of every `stride`th sample from `first`, against the one `lag` samples before. */
function roughness(bytes: Uint8Array, codec: Codec, lag: number, stride = 1, first = lag): number {
  const [step, width] = [stepper(bytes, codec), widthOf(codec)];
  let [total, count] = [0, 0];
  for (let at = first * width; at + width <= bytes.length; at += stride * width, count++)
    total += step(at, at - lag * width);
  return total / (count || 1);
}

class PcmReader implements SoundReader {
  private readonly frameBytes: number;
  private readonly foreignCost: number;
  /** Stretches of these lengths have been seen to hold nothing but sound. */
  private readonly plainLengths = new Set<number>();
  private readonly longest: number;

  constructor(
    readonly format: Shape,
    readonly rates: readonly number[],
    stretches: readonly Uint8Array[],
  ) {
    const { codec, channels } = format;
    const judged = spread(stretches, JUDGED_STRETCHES);
    const loud = quantile(
      judged.map((bytes) => roughness(bytes.subarray(0, JUDGED_BYTES), codec, channels)),
      0.9,
    );
    this.frameBytes = channels * widthOf(codec);
    this.foreignCost = Math.min(Math.max(loud + FOREIGN_MARGIN, LEAST_FOREIGN), MAX_ROUGHNESS);
    this.longest =
      2 *
        quantile(
          stretches.map(({ length }) => length),
          0.9,
        ) || Infinity;
    const whole = judged.filter((bytes) => this.split(bytes).every((part) => typeof part !== 'number'));
    const all = countsOf(judged.map(({ length }) => length));
    for (const [length, count] of countsOf(whole.map(({ length }) => length)))
      if (count > 1 && 2 * count > all.get(length)!) this.plainLengths.add(length);
  }

  read(bytes: Uint8Array): (Run | number)[] {
    if (bytes.length < LEAST_BYTES || (bytes.length > this.longest && isSilent(bytes))) return [bytes.length];
    return this.plainLengths.has(bytes.length) ? [this.runOf(bytes)] : this.split(bytes);
  }

  private runOf(bytes: Uint8Array): Run {
    const size = MAX_PACKET_SAMPLES * this.frameBytes;
    const parts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
      bytes.subarray(n * size, (n + 1) * size),
    );
    return { packets: parts.map((data) => ({ data, samples: data.length / this.frameBytes })) };
  }

  /** The cheapest way to take each byte for sound or for something else, by dynamic programming. */
  private split(bytes: Uint8Array): (Run | number)[] {
    const { frameBytes, foreignCost, format } = this;
    const { length } = bytes;
    const [step, width] = [stepper(bytes, format.codec), widthOf(format.codec)];
    // In a stretch that is far too long, zeros are blanked sectors and not silence.
    const zeroCost = length > this.longest ? foreignCost + 1 : 0;
    // The costs of the bytes before a place: if the last is not sound, and if a frame ends there, kept in a ring.
    let foreign = 0;
    const sound = new Float64Array(frameBytes).fill(Infinity);
    const [opens, closes] = [new Uint8Array(length + 1), new Uint8Array(length + 1)];
    let [text, zeros] = [0, 0];
    for (let at = 0; at <= length; at++) {
      const slot = at % frameBytes;
      const ended = sound[slot] + (at === length ? 0 : CHANGE_COST);
      if (ended < foreign) [foreign, closes[at]] = [ended, 1];
      let [goingOn, opening] = [sound[slot], foreign + (at === 0 ? 0 : CHANGE_COST)];
      zeros = bytes[at] === 0 ? zeros + 1 : 0;
      for (let sample = at; sample < at + frameBytes; sample += width) {
        goingOn += zeros > LEAST_BYTES ? zeroCost : step(sample, sample - frameBytes);
        opening += Math.min(step(sample, sample + frameBytes), foreignCost);
      }
      opens[at] = Number(opening < goingOn);
      sound[slot] = Math.min(opening, goingOn);
      text = isText(bytes[at]) ? text + 1 : 0;
      foreign += (text > TEXT_BYTES ? TEXT_COST : foreignCost) / width;
    }
    const parts: (Run | number)[] = [];
    let foreignEnd = length;
    for (let at = length; at > 0; at--) {
      if (!closes[at]) continue;
      const end = at;
      do at -= frameBytes;
      while (!opens[at]);
      if (end - at >= LEAST_BYTES) {
        parts.push(...(end < foreignEnd ? [foreignEnd - end] : []), this.runOf(bytes.subarray(at, end)));
        foreignEnd = at;
      }
    }
    return (foreignEnd > 0 ? [...parts, foreignEnd] : parts).reverse();
  }
}

function shapeOf(stretches: readonly Uint8Array[], stated: Partial<Shape>): Shape | undefined {
  const judged = spread(stretches, JUDGED_STRETCHES);
  const heard = judged.map((bytes) => bytes.subarray(0, JUDGED_BYTES)).filter((bytes) => !isSilent(bytes));
  const over = (measure: (bytes: Uint8Array) => number): number =>
    sum(heard.map((bytes) => bytes.length * measure(bytes))) / sum(heard.map(({ length }) => length));
  const least = (codec: Codec): number =>
    Math.min(...[1, 2].map((lag) => over((bytes) => roughness(bytes, codec, lag))));
  const codec = stated.codec ?? cheapest(CODECS, least)!;
  const reversed = CODECS[CODECS.indexOf(codec) ^ 1];
  if (!stated.codec && !(least(codec) < MAX_ROUGHNESS && least(reversed) - least(codec) > ORDER_CONTRAST))
    return undefined;
  const [odd, even] = [1, 2].map((first) => over((bytes) => roughness(bytes, codec, 1, 2, first)));
  const isStereo =
    Math.abs(odd - even) > CHANNEL_CONTRAST || over((bytes) => roughness(bytes, codec, 2)) < mean([odd, even]);
  return { codec, channels: stated.channels ?? (isStereo ? 2 : 1) };
}

/** A reader of the PCM in these stretches, if they hold any or if its codec is `stated`. */
export function findPcm(
  stretches: readonly Uint8Array[],
  stated: Partial<Shape> & { rate?: number } = {},
): SoundReader | undefined {
  const long = stretches.filter(({ length }) => length >= LEAST_BYTES);
  const shape = shapeOf(long, stated);
  return shape && new PcmReader(shape, stated.rate ? [stated.rate] : RATES, long);
}
