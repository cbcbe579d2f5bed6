// Hands a file without a usable index to the rebuilder, with all that is known of how it was recorded.
import { InputError, type NalUnit, type Ratio } from '@framemend/bitstream-model';
import { NO_BYTES, chunksOf as bytesOf, seekable, type ByteSource } from '../../bytes.js';
import type { DemuxContext } from '../../input.js';
import type { SoundSink } from '../../sound/packet.js';
import { soundTrackOf } from '../../sound/recorded.js';
import type { FaultLog } from '../faults.js';
import { fittingRates } from '../frame-rate.js';
import { lowestTerms } from '../geometry.js';
import { FileAccess, PipeAccess, type RandomAccess } from '../random-access.js';
import type { Recording } from '../rebuilding.js';
import { H264 } from '../track.js';
import { Fields, contentOf, find } from './boxes.js';
import { locateIndex, type LocatedIndex } from './locate-index.js';
import { parseMovie, type Track } from './movie.js';
import { soundOf } from './sound-track.js';

const SAMPLES_FOR_RATE = 256;
const STTS_ENTRY_BYTES = 8;

/** The steady rate of the first samples, or else their mean. It needs only `stts`, which comes early in an index. */
function rateOf({ tables, ticksPerSecond, descriptions }: Track): Ratio | undefined {
  const [stts, times] = [new Fields(find(tables?.content, 'stts')), [0]];
  for (let entries = stts.count(STTS_ENTRY_BYTES); entries > 0; entries--) {
    const [count, duration] = [stts.unsigned(), stts.unsigned()];
    for (let n = 0; n < count && duration > 0 && times.length <= SAMPLES_FOR_RATE; n++)
      times.push(times.at(-1)! + duration);
  }
  if (times.length < 2) return undefined;
  const sample = { data: NO_BYTES, description: descriptions.find(Boolean)!, clock: { ticksPerSecond } };
  const [steady] = fittingRates(times.map((time) => ({ ...sample, pts: time / ticksPerSecond })));
  return steady ?? lowestTerms((times.length - 1) * ticksPerSecond, times.at(-1)!);
}

async function recordingOf(input: RandomAccess, { moov }: LocatedIndex): Promise<Recording | undefined> {
  const tracks = moov ? parseMovie(await contentOf(input, moov)).tracks : [];
  const video = tracks.find(({ descriptions }) => descriptions.some(Boolean));
  if (!video) return undefined;
  const { config, format } = video.descriptions.find(Boolean)!;
  const track = tracks.find((track) => !track.isVideo && soundOf(track));
  const sound = track && { ...soundOf(track)!, start: track.edits.shift / track.ticksPerSecond };
  const { parameterSets = [], lengthBytes } = config ?? {};
  return { parameterSets, lengthBytes, format, frameRate: rateOf(video), sound };
}

async function readLike(like: ByteSource): Promise<Recording> {
  const file = seekable(like);
  const input = file ? new FileAccess(file) : new PipeAccess(bytesOf(like));
  const recording = await locateIndex(input)
    .then((index) => recordingOf(input, index))
    .catch((error) => Promise.reject(new InputError(`the --like file cannot be read: ${error.message}`)));
  if (recording) return recording;
  throw new InputError('the --like file must be an MP4 or MOV file with an index and H.264 video');
}

export async function* rebuild(
  input: RandomAccess,
  index: LocatedIndex,
  faults: FaultLog,
  context: DemuxContext,
  sink: SoundSink | undefined,
): AsyncGenerator<readonly NalUnit[]> {
  if (input.start > 0) throw new InputError('the MP4 file has no usable index; give it by name, not through a pipe');
  const { moov, data } = index;
  const [remains, like] = [await recordingOf(input, index), context.like && (await readLike(context.like))];
  const front = moov && !data && !index.isAstray && moov.end < input.size ? moov.end : 0;
  // The size of mdat is not gone by: a recorder that dies leaves zero there, or an old size, or one that has wrapped.
  const start = data?.contentAt ?? front;
  yield* context.rebuildIndex!({
    ...{ input, start, remains, like },
    end: moov && data && moov.at > start ? moov.at : Infinity,
    hasHead: start > 0,
    assume: context.assume ?? {},
    soundSink:
      sink &&
      ((sound) => {
        const track = soundTrackOf(sound);
        return (packet) => sink.packet({ ...packet, track });
      }),
    notice: context.notice,
    brokenAt: (position) => faults.brokenAt(position),
    cutOff: () => faults.cutOff(),
    describe(rebuilt, frameRate, soundCodec) {
      faults.rebuilt(rebuilt);
      // How the camera was held for the other recording says nothing of this one.
      const stated = remains?.format ?? { width: 0, height: 0, ...like?.format, orientation: undefined };
      const format = { ...stated, frameRates: [frameRate] };
      context.statedFormat = () => format;
      const codecs = soundCodec ? [H264, soundCodec] : [H264];
      context.listings[0] = () => codecs.map((codec, n) => ({ track: n + 1, codec, chosen: n === 0 }));
    },
  });
}
