// The times of a stream's pictures, with which a decoder can measure a gap and a trial can align what it gives.
import { InputError, type NalUnit, type NalUnitStream } from '@framemend/bitstream-model';
import { decode } from '@framemend/decoder';
import { demux } from '@framemend/transport';
import { type Survivor, unitsOf } from '../damage/survivors.js';
import type { Shown } from './playback.js';

/** When the pictures of a loss-free stream are shown, in seconds. */
export interface Timetable {
  /** In display order. */
  readonly frames: readonly number[];
  /** Only for a stream that has no times of its own: its units, and a time for each picture in decoding order. */
  readonly bare?: { readonly units: readonly Survivor[]; readonly pictures: readonly number[] };
}

/** Any steady rate serves. */
const FRAMES_A_SECOND = 25;
/** Frames past the last that is scored, which a decoder may read before it gives that one. */
const FRAMES_AHEAD = 64;

/** The timetable of a loss-free stream, as far as its first `pictures` need it. */
export async function timetableOf(whole: Uint8Array, pictures = Infinity): Promise<Timetable> {
  const input = demux(whole);
  const frames: number[] = [];
  const byOrder = new Map<number, number>();
  const isBare = (): boolean => input.summary().container === 'annex-b';
  // Only the order and the times are wanted, so holes need no samples.
  for await (const { pts, views } of decode(input.units, { conceal: () => undefined, views: 1 })) {
    const time = isBare() ? frames.length / FRAMES_A_SECOND : pts;
    if (time === undefined)
      throw new InputError('the stream has no timestamps; give the experiment "timestamps": false');
    for (const { decodingOrder = 0, type } of views[0].pictures) if (type !== 'lost') byOrder.set(decodingOrder, time);
    if (frames.push(time) >= pictures + FRAMES_AHEAD) break;
  }
  const inDecodingOrder = [...byOrder].sort(([a], [b]) => a - b).map(([, time]) => time);
  return { frames, bare: isBare() ? { units: await unitsOf(whole), pictures: inDecodingOrder } : undefined };
}

/** The `units` of a bare stream as RTP would bring them: with their pictures' times, and a count of what is missing. */
export async function* withClock(
  units: NalUnitStream,
  survivors: readonly Survivor[],
  times: readonly number[],
): NalUnitStream {
  let index = 0;
  const timed = (unit: NalUnit): NalUnit => {
    const { picture, missing } = survivors[index++];
    if (picture === undefined) return unit;
    return { ...unit, pts: times[picture], checked: true, packetsLost: missing, counted: true };
  };
  for await (const batch of units) yield batch.map(timed);
}

/** Each frame in the place whose time is nearest to its own. The first also stands for any before it. */
export async function* onTime(
  frames: AsyncIterable<Shown | undefined>,
  times: readonly number[],
): AsyncGenerator<Shown | undefined> {
  let next = 0;
  for await (const frame of frames) {
    const pts = frame?.pts ?? times[next];
    let place = Math.max(0, next - 1);
    while (Math.abs(times[place + 1] - pts) <= Math.abs(times[place] - pts)) place++;
    for (const isFirst = next === 0; next <= place; next++) yield isFirst || next === place ? frame : undefined;
  }
}
