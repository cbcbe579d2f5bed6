// MP4, MOV and Matroska. This file is loaded on demand, since mediabunny is large.
import { InputError, type NalUnit } from '@framemend/bitstream-model';
import {
  CustomSource,
  EncodedPacketSink,
  Input,
  LogLevel,
  Logging,
  MATROSKA,
  MP4,
  QTFF,
  ReadableStreamSource,
  WEBM,
  type InputVideoTrack,
  type Source,
} from 'mediabunny';
import type { SeekableSource } from '../bytes.js';
import { unsupportedCodec } from '../codec-check.js';
import type { DemuxContext } from '../input.js';
import { MAX_UNIT_BYTES, inMebibytes } from '../limits.js';
import { UnitSplitter } from '../unit-splitter.js';
import { parseAvcConfig, splitSample, type AvcConfig } from './avc-sample.js';
import { findBreak } from './boxes.js';
import { ClusterWalk } from './clusters.js';

const CODEC_NAMES: Readonly<Record<string, string>> = { avc: 'H.264', prores: 'ProRes', opus: 'Opus' };
/** The longest single read, which an index or a cluster must fit. */
const MAX_READ_BYTES = 4 * MAX_UNIT_BYTES;
/** How far back a pipe can be read again. */
const PIPE_CACHE_BYTES = MAX_UNIT_BYTES;

/** Errors that happen while no read is waiting come up again with the next read. */
const handleUnhandledError = (): void => undefined;

/** mediabunny prints stack traces for damage, which is normal input here. Its log level is the host program's too. */
async function quietly<Result>(work: () => Promise<Result>): Promise<Result> {
  const { level } = Logging;
  if (level === LogLevel.Silent) return work();
  Logging.level = LogLevel.Silent;
  try {
    return await work();
  } finally {
    Logging.level = level;
  }
}

function fileSource(file: SeekableSource): Source {
  const read = (start: number, end: number): ReturnType<SeekableSource['read']> => {
    if (end - start <= MAX_READ_BYTES) return file.read(start, end);
    throw new InputError(`a part of the file is larger than the limit of ${inMebibytes(MAX_READ_BYTES)}`);
  };
  return new CustomSource({ getSize: () => file.size, read, prefetchProfile: 'fileSystem', handleUnhandledError });
}

function pipeSource(chunks: AsyncIterator<Uint8Array>): Source {
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  return new ReadableStreamSource(stream, { maxCacheSize: PIPE_CACHE_BYTES, handleUnhandledError });
}

async function chooseTrack(input: Input, context: DemuxContext): Promise<InputVideoTrack> {
  const tracks = await Promise.all(
    (await input.getTracks()).map(async (track) => {
      const id = await track.getCodec();
      return { track, codec: id ? (CODEC_NAMES[id] ?? id.toUpperCase()) : String(await track.getInternalCodecId()) };
    }),
  );
  const videos = tracks.filter(({ track }) => track.isVideoTrack());
  const chosen = videos.find(({ codec }) => codec === CODEC_NAMES.avc)?.track;
  context.listings.push(() => tracks.map(({ track, codec }) => ({ track: track.id, codec, chosen: track === chosen })));
  if (chosen?.isVideoTrack()) return chosen;
  if (videos.length > 0) throw unsupportedCodec(videos[0].codec);
  throw new InputError('the file has no video track');
}

async function configOf(track: InputVideoTrack): Promise<AvcConfig | undefined> {
  const description = (await track.getDecoderConfig())?.description;
  if (!description) return undefined;
  const { buffer, byteOffset, byteLength } = ArrayBuffer.isView(description) ? description : new DataView(description);
  return parseAvcConfig(new Uint8Array(buffer, byteOffset, byteLength));
}

async function* readTrack(track: InputVideoTrack, walk: ClusterWalk | undefined): AsyncGenerator<readonly NalUnit[]> {
  const config = await quietly(() => configOf(track));
  const splitter = new UnitSplitter(false);
  for (const set of config?.parameterSets ?? []) splitter.pushUnit(set);
  const ticksPerSecond = await track.getTimeResolution();
  const sink = new EncodedPacketSink(track);
  for (let packet = await sink.getFirstPacket(); packet; packet = await sink.getNextPacket(packet)) {
    if (await walk?.crossesDamage(Math.round(packet.timestamp * ticksPerSecond))) splitter.hole(1);
    splitter.stamp({ pts: packet.timestamp });
    splitSample(packet.data, config, splitter);
    yield splitter.take();
  }
}

/** mediabunny's errors have only their text to tell them apart. */
function reasonOf({ message }: Error): string {
  if (message.includes('"moov"')) return 'it has no index (moov), as when a recording is cut off';
  if (message.startsWith('Encrypted')) return 'it is encrypted';
  if (message.includes('evicted'))
    return 'its order needs seeking, so it must be given as a file and not through a pipe';
  return message.split('\n')[0];
}

function tellOfBreak(at: number | undefined, { size }: SeekableSource, context: DemuxContext): void {
  if (at === undefined) return;
  if (at === size) return context.notice('the file is cut off before its end');
  context.notice(`the structure of the file is damaged at byte ${at}; pictures after that may be missing`);
}

/** The NAL units of the first H.264 track. `file` is the same input as `chunks`, if that allows random access. */
export async function* readIndexed(
  chunks: AsyncIterator<Uint8Array>,
  file: SeekableSource | undefined,
  context: DemuxContext,
): AsyncGenerator<readonly NalUnit[]> {
  const input = new Input({
    formats: [MP4, QTFF, MATROSKA, WEBM],
    source: file ? fileSource(file) : pipeSource(chunks),
  });
  const walk = file && context.container === 'matroska' ? new ClusterWalk(file) : undefined;
  let begun = false;
  try {
    for await (const units of readTrack(await quietly(() => chooseTrack(input, context)), walk)) {
      begun = true;
      yield units;
    }
    if (file) tellOfBreak(walk ? walk.firstBreak : await findBreak(file), file, context);
  } catch (error) {
    const reason = reasonOf(error as Error);
    if (begun) return context.notice(`the rest of the file cannot be read: ${reason}`);
    if (error instanceof InputError) throw error;
    throw new InputError(`the ${context.container === 'mp4' ? 'MP4' : 'Matroska'} file cannot be read: ${reason}`);
  } finally {
    input.dispose();
  }
}
