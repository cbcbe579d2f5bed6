import { DEFAULT_FRAME_RATE, NO_BYTES, TICKS_PER_SECOND } from '@framemend/io';
import { MovOutputFormat, Mp4OutputFormat } from 'mediabunny';
import { mp4CodecOf, type SoundCodec } from '../sound/mp4-codecs.js';
import { isPlainSamples } from '../sound/pcm.js';
import { isSubtitles, type SideTrack } from '../sound/side-track.js';
import { timedTextEntry, timedTextSamples } from '../sound/subtitles.js';
import type { Packet } from '../spool.js';
import type { ByteSink } from '../storage.js';
import type { Contents } from './contents.js';
import { Muxing, metadataOf } from './mediabunny.js';
import { restatedIndex, timedTextEdits, videoEdits } from './mp4-index.js';
import type { VideoTrack } from './video-track.js';

/** mediabunny writes subtitles only as WebVTT, which few players read in MP4. It leaves the samples of FLAC alone. */
const TEXT_AS_SOUND: SoundCodec = {
  codec: 'flac',
  config: { codec: 'flac', sampleRate: 1000, numberOfChannels: 1, description: new Uint8Array(42) },
};
const MAX_TIMESCALE = 1e6;

/** One in which a frame lasts a whole number of ticks. */
function timescaleOf({ format: { frameRate: { numerator } = DEFAULT_FRAME_RATE } }: VideoTrack): number {
  return numerator > MAX_TIMESCALE ? TICKS_PER_SECOND : numerator * Math.ceil(TICKS_PER_SECOND / numerator);
}

/** mediabunny joins short frames of E-AC-3 into samples, and fails if their lengths change on the way. */
async function* ofOneLength(track: SideTrack): AsyncGenerator<Packet> {
  let length: number | undefined;
  for await (const packet of track.packets()) if (packet.duration === (length ??= packet.duration)) yield packet;
}

export async function writeMp4({ video, sides, date }: Contents, sink: ByteSink): Promise<void> {
  let index = { moov: NO_BYTES, position: 0 };
  // ISO's boxes for PCM are too new for most players, and all of them read QuickTime's.
  const Format = sides.some(({ codec }) => isPlainSamples(codec)) ? MovOutputFormat : Mp4OutputFormat;
  const format = new Format({ fastStart: false, onMoov: (moov, position) => (index = { moov, position }) });
  const muxing = new Muxing(format, sink, date);

  // The decoding times that mediabunny makes up drift at open GOPs and pauses, so it is given ours as the only times.
  const { decoded, end } = video;
  const [timescale, origin] = [timescaleOf(video), Math.min(decoded[0], 0)];
  const at = (frame: number): number =>
    Math.round((frame < decoded.length ? decoded[frame] - origin : end) * timescale) / timescale;
  muxing.addVideo(video, { frameRate: timescale }, (frame) => [at(frame), at(frame + 1) - at(frame)]);

  for (const track of sides) {
    const metadata = metadataOf(track, sides);
    if (isSubtitles(track)) muxing.addSound(timedTextSamples(track), TEXT_AS_SOUND, metadata);
    else
      muxing.addSound(
        track.codec!.codecId === 'A_EAC3' ? ofOneLength(track) : track.packets(),
        mp4CodecOf(track.codec!)!,
        metadata,
      );
  }
  await muxing.run();
  const edits = sides.map((track) => (isSubtitles(track) ? timedTextEdits(timedTextEntry(track)) : {}));
  await sink.write(restatedIndex(index.moov, [videoEdits(video, timescale), ...edits]), index.position);
}
