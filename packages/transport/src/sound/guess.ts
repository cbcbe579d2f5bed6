// A dynamic payload type means nothing without a session description, but Opus and AAC can be told by their packets.
import { AAC_FRAME_SAMPLES, AAC_RATES, opusDuration, uint16 } from '@framemend/io';
import { sequenceStep, type RtpPacket } from '../rtp/packet.js';
import { OPUS, type Encoding } from './rtp-formats.js';

/** Fewer packets than this tell nothing. */
export const TELLING_PACKETS = 8;
/** The share of packets that must fit. The rest may follow a silence. */
const FITTING_SHARE = 0.8;
/** The rates of AAC differ by 8 % or more. */
const RATE_TOLERANCE = 0.04;
/** id_syn_ele of a channel pair, with which a frame in stereo begins (ISO/IEC 14496-3, table 4.85). */
const CHANNEL_PAIR = 1;

/** A packet, and when it came by the clock of the video, in seconds. */
export interface Heard {
  readonly packet: RtpPacket;
  readonly at: number;
}

/** Whether most packets last, in ticks, until the next. */
function lastAsLongAs(heard: readonly Heard[], ticksOf: (payload: Uint8Array) => number): boolean {
  const pairs = heard
    .slice(1)
    .map(({ packet }, index) => [heard[index].packet, packet])
    .filter(([a, b]) => sequenceStep(a, b) === 1);
  const fitting = pairs.filter(([a, b]) => Math.abs(((b.timestamp - a.timestamp) | 0) - ticksOf(a.payload)) <= 1);
  return fitting.length > FITTING_SHARE * pairs.length;
}

/** How many frames a packet has in the usual mode of RFC 3640 (3.3.6); NaN if their sizes do not add up to it. */
function aacFrames(payload: Uint8Array): number {
  const count = uint16(payload, 0) / 16;
  let length = 2 + 2 * count;
  for (let frame = 1; frame <= count && length <= payload.length; frame++) length += uint16(payload, 2 * frame) >> 3;
  return count > 0 && length === payload.length ? count : NaN;
}

/** By least squares, since packets come in bursts. */
function ticksInSecond(heard: readonly Heard[]): number {
  const mean = heard.reduce((sum, { at }) => sum + at, 0) / heard.length;
  const ticksOf = ({ packet }: Heard): number => (packet.timestamp - heard[0].packet.timestamp) | 0;
  const weighted = (value: (each: Heard) => number): number =>
    heard.reduce((sum, each) => sum + (each.at - mean) * value(each), 0);
  return weighted(ticksOf) / weighted(({ at }) => at - mean);
}

/** Undefined if `heard`, in order of sequence number, is of neither codec. */
export function guessEncoding(heard: readonly Heard[]): Encoding | undefined {
  if (lastAsLongAs(heard, (payload) => opusDuration(payload) * OPUS.rate)) return OPUS;
  if (!lastAsLongAs(heard, (payload) => aacFrames(payload) * AAC_FRAME_SAMPLES)) return undefined;
  const measured = ticksInSecond(heard);
  const rate = AAC_RATES.find((each) => Math.abs(measured / each - 1) < RATE_TOLERANCE);
  const pairs = heard.filter(({ packet: { payload } }) => payload[2 + 2 * aacFrames(payload)] >> 5 === CHANNEL_PAIR);
  return rate ? { name: 'MPEG4-GENERIC', rate, channels: pairs.length > heard.length / 2 ? 2 : 1 } : undefined;
}
