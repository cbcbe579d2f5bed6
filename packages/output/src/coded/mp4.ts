import { DEFAULT_FRAME_RATE, NO_BYTES, TICKS_PER_SECOND, concat } from '@framemend/io';
import { MovOutputFormat, Mp4OutputFormat, type BaseTrackMetadata } from 'mediabunny';
import { mp4CodecOf, type SoundCodec } from '../sound/mp4-codecs.js';
import { isPlainSamples } from '../sound/pcm.js';
import { isSubtitles, type SideTrack } from '../sound/side-track.js';
import { timedTextEntry, timedTextSamples } from '../sound/subtitles.js';
import type { Packet } from '../spool.js';
import type { ByteSink } from '../storage.js';
import type { Contents } from './contents.js';
import { Muxing, metadataOf } from './mediabunny.js';
import { pictureEdits, restatedIndex, timeEdits, timedTextEdits, type Edits } from './mp4-index.js';
import type { VideoTrack } from './video-track.js';

/** mediabunny writes subtitles only as WebVTT, which few players read in MP4. It leaves the samples of FLAC alone. */
const TEXT_AS_SOUND: SoundCodec = {
  codec: 'flac',
  config: { codec: 'flac', sampleRate: 1000, numberOfChannels: 1, description: new Uint8Array(42) },
};
const MAX_TIMESCALE = 1e6;
const EAC3_SAMPLES = 6 * 256;

/** One in which a frame lasts a whole number of ticks. */
function timescaleOf({ format: { frameRate: { numerator } = DEFAULT_FRAME_RATE } }: VideoTrack): number {
  return numerator > MAX_TIMESCALE ? TICKS_PER_SECOND : numerator * Math.ceil(TICKS_PER_SECOND / numerator);
}

/** A sample of E-AC-3 holds six blocks (ETSI TS 102 366, annex F). Frames that do not add up to that are dropped. */
async function* inSixBlocks(packets: AsyncIterable<Packet>, rate: number): AsyncGenerator<Packet> {
  let frames: Packet[] = [];
  for await (const frame of packets) {
    frames.push(frame);
    const duration = frames.reduce((sum, each) => sum + each.duration!, 0);
    const samples = Math.round(duration * rate);
    if (samples === EAC3_SAMPLES) yield { ...frames[0], duration, data: concat(frames.map(({ data }) => data)) };
    if (samples >= EAC3_SAMPLES) frames = [];
  }
}

/** Returns what gives the changes to its index, once it has been written. */
function addSide(muxing: Muxing, track: SideTrack, metadata: BaseTrackMetadata): () => Edits {
  const { codec, config } = isSubtitles(track) ? TEXT_AS_SOUND : mp4CodecOf(track.codec!)!;
  const packets = isSubtitles(track)
    ? timedTextSamples(track)
    : codec === 'eac3'
      ? inSixBlocks(track.packets(), config.sampleRate)
      : track.packets();
  const times = muxing.addSound(packets, { codec, config }, metadata);
  return () => ({
    // Each instant of plain sound is a sample of one tick.
    ...(isPlainSamples(track.codec) ? {} : timeEdits(times.map((time) => Math.round(time * config.sampleRate)))),
    ...(isSubtitles(track) ? timedTextEdits(timedTextEntry(track)) : {}),
  });
}

export async function writeMp4({ video, sides, date }: Contents, sink: ByteSink): Promise<void> {
  let index = { moov: NO_BYTES, position: 0 };
  // ISO's boxes for PCM are too new for most players, and all of them read QuickTime's.
  const Format = sides.some(({ codec }) => isPlainSamples(codec)) ? MovOutputFormat : Mp4OutputFormat;
  const format = new Format({ fastStart: false, onMoov: (moov, position) => (index = { moov, position }) });
  const muxing = new Muxing(format, sink, date);

  // Samples are interleaved as they are decoded, so those are the times that mediabunny is given.
  const [timescale, origin] = [timescaleOf(video), Math.min(video.decoded[0], 0)];
  const ticksOf = (time: number): number => Math.round((time - origin) * timescale);
  const decoded = [...video.decoded, video.end + origin].map(ticksOf);
  muxing.addVideo(video, { frameRate: timescale }, (frame) => [
    decoded[frame] / timescale,
    (decoded[frame + 1] - decoded[frame]) / timescale,
  ]);
  const sideEdits = sides.map((track) => addSide(muxing, track, metadataOf(track, sides)));
  await muxing.run();

  const videoEdits = {
    ...pictureEdits(video, ticksOf(0)),
    ...timeEdits(decoded, origin < 0 ? video.shown.map(ticksOf) : undefined),
  };
  await sink.write(restatedIndex(index.moov, [videoEdits, ...sideEdits.map((edits) => edits())]), index.position);
}
