// From the packets of an input to frames, each with its own time and, where its codec tells, its duration.
import {
  AAC_RATES,
  BLU_RAY,
  PRIVATE_STREAM,
  ascii,
  describesSound,
  hasRegistration,
  opusDuration,
  subtitlesIn,
  type MatroskaSound,
  type TransportSound,
} from '@framemend/io';
import type { Packet } from '../spool.js';
import { aacConfigOf } from './aac-config.js';
import { HEADER_READERS, type HeaderReader } from './frame-headers.js';
import { Framer } from './framer.js';
import { unwrappingOf, type Unwrapping } from './from-transport.js';
import { isPlainSamples, plainSamplesOf } from './pcm.js';
import type { RecordedTrack } from './recorder.js';
import { isSubtitles, type SidePacket, type SideTrack } from './side-track.js';

type Packets = AsyncIterable<Packet>;
type TimedData = Required<Pick<Packet, 'data' | 'duration'>>;

/** The codec of a track is told from so many of its first packets, if its frames make up this share of them. */
const [PACKETS_TO_TELL, TELLING_SHARE] = [256, 0.3];
const WITH_SYNC_WORDS = /^A_(MPEG\/L.|E?AC3|DTS)$/;
/** The stream types that hold sound whatever their descriptors say, by name. */
const STREAM_NAMES: Readonly<Record<number, string>> = {
  0x03: 'MPEG audio',
  0x04: 'MPEG audio',
  0x0f: 'AAC',
  0x11: 'AAC',
  0x81: 'AC-3',
  0x87: 'E-AC-3',
};
const BLU_RAY_NAMES: Readonly<Record<number, string>> = { 0x80: 'PCM', 0x83: 'TrueHD' };
// prettier-ignore
const CODEC_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^A_MPEG\/L(\d)/, 'MP$1'], [/^A_AC3/, 'AC-3'], [/^A_EAC3/, 'E-AC-3'], [/^A_PCM.*/, 'PCM'], [/^A_OPUS/, 'Opus'],
  [/^A_VORBIS/, 'Vorbis'], [/^A_TRUEHD/, 'TrueHD'], [/^S_TEXT\/UTF8/, 'SRT'], [/^S_DVBSUB/, 'DVB'], [/^S_VOBSUB/, 'VobSub'],
  [/^S_TX3G/, 'timed text'], [/^[AS]_(\w+\/)?/, ''],
];
const WAVE_NAMES: Readonly<Record<number, string>> = { 6: 'G.711', 7: 'G.711', 0x28f: 'G.722' };
const MAX_NAME_LENGTH = 32;
/** A track that states more has a damaged header. */
const [MAX_RATE, MAX_CHANNELS] = [768_000, 64];
/** The most frames of a lace (RFC 9559, 10.3). */
const MAX_LACE = 256;
/** In seconds. */
const PLAIN_PIECE = 0.04;

/** Coded frames of only zeros are holes in the file, but for the single byte of silence in Vorbis. */
const isHole = (frame: Uint8Array): boolean => frame.length !== 1 && !frame.some(Boolean);

function nameOf({ codecId, codecPrivate = new Uint8Array(8) }: MatroskaSound): string {
  if (codecId === 'A_MS/ACM') return WAVE_NAMES[codecPrivate[0] | (codecPrivate[1] << 8)] ?? 'a Windows codec';
  const [pattern, name] = CODEC_NAMES.find(([known]) => known.test(codecId)) ?? [/^/, ''];
  const found = codecId === 'A_QUICKTIME' ? ascii(codecPrivate, 4, 4) : codecId.replace(pattern, name);
  return found.replace(/[^ -~]/g, '?').slice(0, MAX_NAME_LENGTH);
}

/** Undefined for a stream that nothing shows to be sound or subtitles. */
function streamNameOf({ streamType, descriptors }: TransportSound): string | undefined {
  if (hasRegistration(descriptors, 'Opus')) return 'Opus';
  if (hasRegistration(descriptors, 'BSSD')) return 'SMPTE 302M';
  const name = subtitlesIn(streamType, descriptors) ?? STREAM_NAMES[streamType];
  if (hasRegistration(descriptors, BLU_RAY)) return name ?? BLU_RAY_NAMES[streamType] ?? `stream type ${streamType}`;
  return name ?? (streamType === PRIVATE_STREAM && describesSound(descriptors) ? 'a private stream' : undefined);
}

async function* framed(packets: Packets, readHeader: HeaderReader): AsyncGenerator<SidePacket> {
  const framer = new Framer(readHeader);
  for await (const packet of packets) for (const frame of framer.push(packet)) yield frame;
  yield* framer.end();
}

/** Tables and descriptors often name the wrong codec, or none, so the content decides. */
function recognise(first: readonly Packet[]): { codec: MatroskaSound; reader: () => HeaderReader } | undefined {
  const bytesOf = (packets: readonly Packet[]): number => packets.reduce((sum, { data }) => sum + data.length, 0);
  for (const reader of HEADER_READERS) {
    const framer = new Framer(reader());
    const frames = [...first.flatMap((packet) => framer.push(packet)), ...framer.end()];
    // One frame may be chance, so its format must come again.
    const steady = frames.find(
      ({ codec }, index) => JSON.stringify(codec) === JSON.stringify((frames[index + 1] ?? frames[0]).codec),
    );
    if (steady && bytesOf(frames) > TELLING_SHARE * bytesOf(first)) return { codec: steady.codec!, reader };
  }
  return undefined;
}

async function* unwrapped(packets: Packets, { frames }: Unwrapping): AsyncGenerator<Packet> {
  for await (const packet of packets)
    yield* frames(packet.data).map((data, index) => ({ ...packet, data, afterLoss: packet.afterLoss && index === 0 }));
}

async function* inflated(packets: Packets): AsyncGenerator<Packet> {
  for await (const packet of packets) {
    const stream = new Blob([packet.data as BlobPart]).stream().pipeThrough(new DecompressionStream('deflate'));
    // A packet that does not inflate is damaged.
    const data = await new Response(stream).arrayBuffer().catch(() => undefined);
    if (data) yield { ...packet, data: new Uint8Array(data) };
  }
}

/** Frames that share a time, and do not tell how long they last, are spread evenly up to the next time. */
async function* spread(packets: Packets): AsyncGenerator<Packet> {
  const lace: Packet[] = [];
  let step = 0;
  const release = (): Packet[] =>
    lace.splice(0).map((packet, index) => ({ ...packet, time: packet.time + index * step, duration: undefined }));
  for await (const packet of packets) {
    if (packet.time > lace[0]?.time) step = (packet.time - lace[0].time) / lace.length;
    if (packet.time !== lace[0]?.time || lace.length >= MAX_LACE) yield* release();
    if (!isHole(packet.data)) lace.push(packet);
  }
  yield* release();
}

/** Plain sound comes in packets of any length. Short ones can begin with the first picture, and are easy to interleave. */
function piecesOf(data: Uint8Array, instantBytes: number, rate: number): TimedData[] {
  const [instants, most] = [Math.floor(data.length / instantBytes), Math.ceil(rate * PLAIN_PIECE)];
  return Array.from({ length: Math.ceil(instants / most) }, (_, index) => {
    const count = Math.min(most, instants - index * most);
    return {
      data: data.subarray(index * most * instantBytes).subarray(0, count * instantBytes),
      duration: count / rate,
    };
  });
}

/** Undefined for a codec whose frames we cannot time. */
function timerOf(codec: MatroskaSound): ((data: Uint8Array) => TimedData[]) | undefined {
  const [plain, aac] = [plainSamplesOf(codec), aacConfigOf(codec)];
  if (plain) return (data) => piecesOf(data, plain.bytes * codec.channels, codec.rate);
  if (aac) return (data) => [{ data, duration: aac.samples / AAC_RATES[aac.rateIndex] }];
  return codec.codecId === 'A_OPUS' ? (data) => [{ data, duration: opusDuration(data) }] : undefined;
}

/** A packet that repeats the time of the one before follows it. */
async function* timed(packets: Packets, codec: MatroskaSound): AsyncGenerator<Packet> {
  const [timer, isPlain] = [timerOf(codec), isPlainSamples(codec)];
  if (!timer) return yield* spread(packets);
  let [stamp, time, afterLoss] = [NaN, 0, false];
  for await (const packet of packets) {
    if (packet.time !== stamp) time = stamp = packet.time;
    afterLoss ||= packet.afterLoss;
    for (const { data, duration } of timer(packet.data)) {
      const isLost = !(duration > 0) || (!isPlain && isHole(data));
      if (!isLost) yield { data, time, duration, afterLoss };
      [time, afterLoss] = [time + (duration || 0), isLost];
    }
  }
}

async function firstOf(packets: Packets): Promise<Packet[]> {
  const first: Packet[] = [];
  for await (const packet of packets) if (first.push(packet) >= PACKETS_TO_TELL) break;
  return first;
}

/**
 * The track on the input's clock; undefined if it turns out to be data. With `forTransport`, what only suits a transport
 * stream as it is stays as it is.
 */
export async function unpack({ track, spool }: RecordedTrack, forTransport: boolean): Promise<SideTrack | undefined> {
  const { format } = track;
  const language = track.labels?.language?.toLowerCase();
  const labels = { ...track.labels, language: /^[a-z]{3}$/.test(language ?? '') ? language : undefined };
  const raw = (): AsyncGenerator<Packet> =>
    'codecId' in format && format.deflated ? inflated(spool.packets()) : spool.packets();
  const of = (codec: MatroskaSound, packets: SideTrack['packets']): SideTrack => ({
    name: nameOf(codec),
    labels,
    codec,
    packets,
  });
  const inFrames = (codec: MatroskaSound, packets: SideTrack['packets']): SideTrack =>
    of(codec, isSubtitles({ codec }) ? packets : () => timed(packets(), codec));
  if ('codecId' in format && !(format.rate >= 0 && format.rate <= MAX_RATE && format.channels <= MAX_CHANNELS))
    return { name: nameOf(format), labels, packets: raw };
  if ('codecId' in format && !WITH_SYNC_WORDS.test(format.codecId)) return inFrames(format, raw);

  const first = await firstOf(raw());
  const stream = 'streamType' in format ? format : undefined;
  const unwrapping = stream && unwrappingOf(stream, first[0].data);
  if (unwrapping && (!forTransport || unwrapping.codec.codecId === 'A_OPUS'))
    return inFrames(unwrapping.codec, () => unwrapped(raw(), unwrapping));
  const found = unwrapping || isSubtitles({ stream }) ? undefined : recognise(first);
  if (found) return of(found.codec, () => framed(raw(), found.reader()));
  const name = 'codecId' in format ? nameOf(format) : streamNameOf(format);
  return name === undefined ? undefined : { name, labels, stream, packets: raw };
}
