import { NO_BYTES } from '@framemend/io';
import { MkvOutputFormat, TextSubtitleSource, type BaseTrackMetadata } from 'mediabunny';
import type { SoundCodec } from '../sound/mp4-codecs.js';
import type { SideTrack } from '../sound/side-track.js';
import { isText, matroskaCues, matroskaTextCodec } from '../sound/subtitles.js';
import type { ByteSink } from '../storage.js';
import type { Contents } from './contents.js';
import { ROOM, restateTracks, sideEntry, videoEntry } from './matroska-tracks.js';
import { Muxing, metadataOf } from './mediabunny.js';

/** Blocks are the same whatever they hold, so every codec is written as this one, and then named rightly. */
const ANY_CODEC: SoundCodec = { codec: 'mp3', config: { codec: 'mp3', sampleRate: 48_000, numberOfChannels: 1 } };
const MAX_CHARACTER_BYTES = 3;

const roomFor = (bytes: number): string => ' '.repeat(ROOM + bytes);

function clockTime(seconds: number): string {
  const milliseconds = Math.round(1000 * seconds);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds).toISOString().slice('1970-01-01T00'.length, -1);
}

/** Only blocks of text state how long they last, and mediabunny takes those only as the cues of WebVTT. */
function addText({ output, feeds }: Muxing, track: SideTrack, metadata: BaseTrackMetadata): void {
  const source = new TextSubtitleSource('webvtt');
  output.addSubtitleTrack(source, metadata);
  let preamble = 'WEBVTT\n\n';
  feeds.push({
    packets: matroskaCues(track),
    async write({ data, time, duration = 0 }) {
      // An empty line would end the cue.
      const text = new TextDecoder()
        .decode(data)
        .trim()
        .replace(/[\r\n]+/g, '\n');
      await source.add(`${preamble}${clockTime(time)} --> ${clockTime(time + duration)}\n${text}`);
      preamble = '';
    },
    close: () => source.close(),
  });
}

export async function writeMatroska({ video, sides, date }: Contents, sink: ByteSink): Promise<void> {
  let start = { segment: NO_BYTES, position: 0 };
  const format = new MkvOutputFormat({ onSegmentHeader: (segment, position) => (start = { segment, position }) });
  const muxing = new Muxing(format, sink, date);
  muxing.addVideo(video, { name: roomFor(0) }, (frame) => [video.shown[frame], video.durations[frame]]);
  const entries = sides.map((track) => {
    const codec = isText(track) ? matroskaTextCodec(track) : track.codec!;
    const { name = '' } = track.labels;
    const metadata = {
      ...metadataOf(track, sides),
      name: roomFor(MAX_CHARACTER_BYTES * name.length + (codec.codecPrivate?.length ?? 0)),
    };
    if (isText(track)) addText(muxing, track, metadata);
    else muxing.addSound(track.packets(), ANY_CODEC, metadata);
    return sideEntry(codec, name);
  });
  await muxing.run();
  const tracks = restateTracks(start.segment, [videoEntry(video), ...entries]);
  await sink.write(tracks, start.position + tracks.byteOffset - start.segment.byteOffset);
}
