// Puts a track on the output's clock.
import { LONG_STEP } from '@framemend/io';
import type { Packet } from '../spool.js';
import { placed, withLead, type OutputClock } from './placement.js';
import { isSubtitles, type SidePacket, type SideTrack } from './side-track.js';
import { knowsSilence, withSilence } from './silence.js';

/** Sound this many seconds before the first picture is at its time but for rounding. */
const ROUNDING = 0.001;
/** The parts of a subtitle may be stamped out of order by up to this many seconds. */
const MAX_DISORDER = 2;
const MAX_PRIMING_FRAMES = 64;

export interface PlacedTrack extends SideTrack {
  /** What became of its gaps, if it had any. */
  readonly gaps?: 'filled' | 'open';
  /** Its frames change their format in a way that the header of a track cannot follow. */
  readonly changes: boolean;
}

/** Cues overlap and pause, so their durations have no part in placing them. One that is showing at the start is kept. */
async function* placedCues(track: SideTrack, clock: OutputClock): AsyncGenerator<SidePacket> {
  const start = clock.eras[0]?.start;
  async function* inOrder(): AsyncGenerator<Packet & { readonly lasts?: number }> {
    let last = -Infinity;
    for await (const { duration, ...cue } of track.packets()) {
      const early = cue.time < start && cue.time + (duration ?? 0) > start ? start - cue.time : 0;
      const time = early > 0 ? start : cue.time;
      last = time < last && time > last - MAX_DISORDER ? last : time;
      yield { ...cue, time: last, lasts: duration && duration - early };
    }
  }
  for await (const { lasts, ...cue } of placed(inOrder(), clock)) yield { ...cue, duration: lasts };
}

/** What comes before `start` only serves to prime the decoder, and does not if a gap follows it. */
async function* primed(packets: AsyncIterable<SidePacket>, start: number): AsyncGenerator<SidePacket> {
  let early: SidePacket[] | undefined = [];
  for await (const packet of packets) {
    const last = early?.at(-1);
    if (last?.duration && packet.time > last.time + LONG_STEP * last.duration) early = [];
    if (early && packet.time < start - ROUNDING && early.length < MAX_PRIMING_FRAMES) early.push(packet);
    else {
      if (early) yield* early;
      early = undefined;
      yield packet;
    }
  }
}

async function* fromZero(packets: AsyncIterable<SidePacket>): AsyncGenerator<SidePacket> {
  for await (const packet of packets)
    yield packet.time < 0 && packet.time >= -ROUNDING ? { ...packet, time: 0 } : packet;
}

/** Undefined if nothing of it lies within the video. Sound may begin `lead` seconds before zero. */
export async function placeTrack(track: SideTrack, clock: OutputClock, lead: number): Promise<PlacedTrack | undefined> {
  const { codec } = track;
  const found = { hasGaps: false };
  const packets = (): AsyncGenerator<SidePacket> =>
    isSubtitles(track)
      ? placedCues(track, clock)
      : fromZero(placed(primed(track.packets(), clock.eras[0]?.start), withLead(clock, lead + ROUNDING), found));
  let [isEmpty, changes] = [true, false];
  for await (const { codec: own } of packets()) {
    isEmpty = false;
    if (own)
      changes ||=
        own.rate !== codec!.rate ||
        own.codecId !== codec!.codecId ||
        own.codecPrivate?.join() !== codec!.codecPrivate?.join();
  }
  if (isEmpty) return undefined;
  if (found.hasGaps && codec && knowsSilence(codec))
    return { ...track, changes, gaps: 'filled', packets: () => withSilence(packets(), codec) };
  return { ...track, changes, gaps: found.hasGaps ? 'open' : undefined, packets };
}
