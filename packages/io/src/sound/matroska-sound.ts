// The sound, subtitles and date of a Matroska file (RFC 9559).
import { NO_BYTES, concat, viewOf } from '../bytes.js';
import { Id, Master, NANOSECONDS, TrackType } from '../ebml.js';
import { parseBlock } from '../matroska-block.js';
import { plainConfig } from './aac.js';
import type { MatroskaSound, SoundSink, SoundTrack } from './packet.js';

const USUAL_TIMESTAMP_SCALE = 1e6;
const USUAL_RATE = 8000;
const EPOCH = Date.UTC(2001, 0, 1);
const Compression = { zlib: 0, headerStripping: 3 } as const;

interface Entry {
  readonly track: SoundTrack;
  /** The bytes that were stripped from the start of each frame. */
  readonly prefix: Uint8Array;
  /** In seconds. */
  readonly delay: number;
}

function formatOf(entry: Master, isSound: boolean): MatroskaSound {
  const audio = entry.master(Id.audio);
  const [codecId, codecPrivate] = [entry.text(Id.codecId) ?? '', entry.bytes(Id.codecPrivate)?.slice()];
  if (!isSound) return { codecId: codecId.replace(/^(S_)?/, 'S_'), codecPrivate, rate: 0, channels: 0 };
  const [rate, channels] = [
    Math.round(audio.float(Id.samplingFrequency)) || USUAL_RATE,
    audio.unsigned(Id.channels) || 1,
  ];
  // Old files name the profile of AAC in the id, and have no configuration.
  if (codecId.startsWith('A_AAC'))
    return { codecId: 'A_AAC', rate, channels, codecPrivate: codecPrivate ?? plainConfig(rate, channels) };
  return { codecId, codecPrivate, rate, channels, bits: audio.unsigned(Id.bitDepth) };
}

function parseEntry(entry: Master, place: number): [number, Entry][] {
  const type = entry.unsigned(Id.trackType);
  if (type !== TrackType.sound && type !== TrackType.subtitles) return [];
  const encoding = entry.master(Id.contentEncodings).master(Id.contentEncoding);
  const compression = encoding.master(Id.contentCompression);
  const algorithm =
    encoding.bytes(Id.contentCompression) && (compression.unsigned(Id.contentCompAlgo) ?? Compression.zlib);
  const isOpaque =
    encoding.bytes(Id.contentEncryption) ||
    ![undefined, ...Object.values(Compression)].some((known) => known === algorithm);
  if (isOpaque) return [];
  const format = { ...formatOf(entry, type === TrackType.sound), deflated: algorithm === Compression.zlib };
  const labels = {
    language: entry.text(Id.language) ?? 'eng',
    name: entry.text(Id.name),
    isDefault: entry.unsigned(Id.flagDefault) !== 0,
    forced: entry.unsigned(Id.flagForced) === 1,
  };
  const track = { key: JSON.stringify([place, format]), format, labels, place };
  const prefix = compression.bytes(Id.contentCompSettings) ?? NO_BYTES;
  return [
    [entry.unsigned(Id.trackNumber) ?? 0, { track, prefix, delay: (entry.unsigned(Id.codecDelay) ?? 0) / NANOSECONDS }],
  ];
}

/** Is shown the elements of a segment and of its clusters, in order, and passes on what is not video. */
export class MatroskaSoundReader {
  private entries = new Map<number, Entry>();
  /** In seconds. */
  private tick = USUAL_TIMESTAMP_SCALE / NANOSECONDS;

  constructor(private readonly sink: SoundSink) {}

  /** `clusterTime` is in ticks. */
  take(id: number, content: Uint8Array, clusterTime: number): void {
    if (id === Id.info) this.readInfo(new Master(content));
    else if (id === Id.tracks) this.entries = new Map(new Master(content).masters(Id.trackEntry).flatMap(parseEntry));
    else if (id === Id.simpleBlock) this.readBlock(content, clusterTime, undefined);
    else if (id === Id.blockGroup) {
      const group = new Master(content);
      this.readBlock(group.bytes(Id.block) ?? NO_BYTES, clusterTime, group.unsigned(Id.blockDuration));
    }
  }

  private readInfo(info: Master): void {
    this.tick = (info.unsigned(Id.timestampScale) || USUAL_TIMESTAMP_SCALE) / NANOSECONDS;
    const date = info.bytes(Id.dateUtc);
    if (date?.length === 8) this.sink.dated?.(new Date(EPOCH + Number(viewOf(date).getBigInt64(0) / 1_000_000n)));
  }

  /** The frames of a lace all get its time. */
  private readBlock(bytes: Uint8Array, clusterTime: number, ticks: number | undefined): void {
    const block = parseBlock(bytes);
    const entry = block && this.entries.get(block.track);
    if (!entry) return;
    const { track, prefix, delay } = entry;
    const time = (clusterTime + block.time) * this.tick - delay;
    const duration = ticks && block.sizes.length === 0 ? ticks * this.tick : undefined;
    let rest = block.data;
    for (const size of [...block.sizes, undefined]) {
      if (size !== undefined && !(size >= 0 && size <= rest.length)) return;
      const data = rest.subarray(0, size);
      this.sink.packet({
        track,
        time,
        duration,
        afterLoss: false,
        data: prefix.length > 0 ? concat([prefix, data]) : data,
      });
      rest = rest.subarray(data.length);
    }
  }
}
