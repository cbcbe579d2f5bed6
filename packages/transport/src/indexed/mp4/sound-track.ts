// The AAC or PCM track of an MP4 or MOV file (ISO/IEC 14496-12, 12.2; QuickTime's sound sample descriptions).
import { AAC_RATES, Bits, type SoundSink } from '@framemend/io';
import { uint16, uint32, viewOf } from '../../bytes.js';
import { soundTrackOf } from '../../sound/recorded.js';
import { MAX_READ_BYTES, type RandomAccess } from '../random-access.js';
import type { KnownSound } from '../rebuilding.js';
import type { Samples } from '../track.js';
import { VERSION_BYTES, contentOf, find, type BoxPlace } from './boxes.js';
import { parseMovie, type Track } from './movie.js';
import { chunksOf } from './sample-table.js';
import { FIELD_BYTES, LpcmFlag } from './sound-entry.js';

const At = { version: 8, channels: 16, bits: 18, rate: 24 } as const;
const InVersion2 = { rate: 32, channels: 40, bits: 48, flags: 52 } as const;
/** The tags of ISO/IEC 14496-1, 7.2.2.1, and how many bytes of fields come before the descriptors within. */
const DESCRIPTOR_FIELDS: Readonly<Record<number, number>> = { 3: 3, 4: 13 };
const SPECIFIC_INFO = 5;
const AAC_CHANNELS = [0, 1, 2, 3, 4, 5, 6, 8];

function audioSpecificConfig(esds: Uint8Array): Uint8Array | undefined {
  for (let at = VERSION_BYTES; at < esds.length;) {
    const tag = esds[at++];
    let length = 0;
    do length = 128 * length + (esds[at] & 0x7f);
    while (esds[at++] & 0x80);
    if (tag === SPECIFIC_INFO) return esds.slice(at, at + length);
    at += DESCRIPTOR_FIELDS[tag] ?? length;
  }
  return undefined;
}

/** The rate is that of the core, which is half of what comes out of HE-AAC. */
function aacOf(boxes: Uint8Array, channels: number): KnownSound | undefined {
  const esds = find(boxes, 'esds') ?? find(boxes, 'wave', 'esds');
  const config = esds && audioSpecificConfig(esds);
  if (!config || config.length < 2) return undefined;
  const bits = new Bits(config, 5);
  const rate = AAC_RATES[bits.read(4)];
  return rate ? { codec: 'aac', config, rate, channels: AAC_CHANNELS[bits.read(4)] || channels } : undefined;
}

/** The width of a sample, and whether its low byte is first. */
function pcmOf(type: string, content: Uint8Array, boxes: Uint8Array): [bits: number, isLittle: boolean] | undefined {
  const flags = uint32(content, InVersion2.flags);
  const pcmC = find(boxes, 'pcmC');
  if (type === 'sowt' || type === 'twos') return [uint16(content, At.bits), type === 'sowt'];
  if (type === 'in24') return [24, find(boxes, 'wave', 'enda')?.[1] === 1];
  if (type === 'ipcm' && pcmC) return [pcmC[VERSION_BYTES + 1], (pcmC[VERSION_BYTES] & 1) === 1];
  if (type !== 'lpcm' || flags & LpcmFlag.float) return undefined;
  return [uint32(content, InVersion2.bits), !(flags & LpcmFlag.bigEndian)];
}

/** Undefined for another codec. */
export function soundOf({ entry: { type, content }, codec, ticksPerSecond }: Track): KnownSound | undefined {
  const version = uint16(content, At.version);
  if (!(content.length >= FIELD_BYTES[version])) return undefined;
  const boxes = content.subarray(FIELD_BYTES[version]);
  const channels = version === 2 ? uint32(content, InVersion2.channels) : uint16(content, At.channels);
  if (codec === 'AAC') return aacOf(boxes, channels);
  const stated = version === 2 ? viewOf(content).getFloat64(InVersion2.rate) : uint16(content, At.rate);
  const [bits, isLittle] = pcmOf(type, content, boxes) ?? [];
  if ((bits !== 16 && bits !== 24) || !AAC_CHANNELS.includes(channels) || channels === 0) return undefined;
  return {
    codec: `s${bits}${isLittle ? 'le' : 'be'}`,
    rate: stated >= 1 ? Math.round(stated) : ticksPerSecond,
    channels,
  };
}

interface Placed {
  readonly at: number;
  readonly size: number;
  /** In ticks. */
  readonly time: number;
  readonly duration: number;
}

/** Each frame of AAC, or each chunk of PCM, whose samples QuickTime may list with a size of 1. */
function* packetsOf({ tables }: Track, { codec, channels }: KnownSound): Generator<Placed> {
  const frameBytes = codec === 'aac' ? 0 : (channels * parseInt(codec.slice(1))) / 8;
  for (const chunk of chunksOf(tables)) {
    let { at, time } = chunk;
    if (at === undefined) continue;
    for (const { size, duration } of chunk.samples) {
      if (frameBytes && size <= frameBytes) {
        yield { at, size: chunk.count * frameBytes, time, duration: chunk.count * duration };
        break;
      }
      if (size === 0) return;
      yield { at, size, time, duration };
      [at, time] = [at + size, time + duration];
    }
  }
}

/** Passes on the samples of the video, and gives `sink` the sound that goes with each. */
export async function* withSound(samples: Samples, input: RandomAccess, moov: BoxPlace, sink: SoundSink): Samples {
  const track = parseMovie(await contentOf(input, moov)).tracks.find((track) => !track.isVideo && soundOf(track));
  if (!track) return yield* samples;
  const sound = soundOf(track)!;
  const { edits, ticksPerSecond } = track;
  const [target, packets] = [soundTrackOf(sound), packetsOf(track, sound)];
  let [next, afterLoss, allowed] = [packets.next(), false, input.size];
  const passUntil = async (limit: number): Promise<void> => {
    for (; !next.done && allowed > 0; next = packets.next()) {
      const { at, size, time: ticks, duration } = next.value;
      const time = (ticks + edits.shift) / ticksPerSecond;
      if (time > limit) return;
      // A damaged index might list the same bytes without end.
      allowed -= size;
      const data = await input.read(at, Math.min(size, MAX_READ_BYTES));
      const isLost = data.length < size || (sound.codec === 'aac' && !data.some(Boolean));
      if (!isLost) sink.packet({ track: target, time, duration: duration / ticksPerSecond, afterLoss, data });
      afterLoss = isLost;
    }
  };
  for await (const item of samples) {
    if ('data' in item) await passUntil(item.pts ?? -Infinity);
    yield item;
  }
  await passUntil(Infinity);
}
