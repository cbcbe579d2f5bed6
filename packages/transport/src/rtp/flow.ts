import type { Datagram } from '../capture/datagram.js';
import { isHevcVps } from '../codec-check.js';
import { isSps, nalType } from '../nal.js';
import { isTransportStream } from '../ts/framer.js';
import { PayloadType, aggregatedUnits } from './h264-payload.js';
import { sequenceStep, timeStep, type RtpPacket } from './packet.js';
import type { Described, PayloadFormat } from './sdp.js';
import { MAX_PACKET_INTERVAL } from './sequence-history.js';

export const H264 = 'H.264';
export const MPEG_TS = 'MPEG-TS';
export const H264_WITHOUT_SETS = 'H.264 without parameter sets';

/** RFC 3551, tables 4 and 5; the types below 25 are sound. */
const STATIC_VIDEO: Readonly<Record<number, string>> = {
  26: 'JPEG',
  31: 'H.261',
  32: 'MPEG-1 or MPEG-2 video',
  34: 'H.263',
};
const LAST_AUDIO_TYPE = 24;
const ENCODINGS: Readonly<Record<string, string>> = { H264, H265: 'HEVC', 'MP4V-ES': 'MPEG-4 part 2 video' };

/** Sound and encrypted payloads look like H.264 by chance, but not this often. */
const PLAUSIBLE_SHARE = 0.8;
/** Packets that it takes to tell, unless the input has ended. */
const TELLING_PACKETS = 4;
/** So many last packets of a sender may arrive after the first of its successor. */
const MAX_OVERLAP = 3;
/** The unit types that senders use (table 7-1). */
const USUAL_TYPES = [1, 5, 6, 7, 8, 9, 10, 11, 12, 14, 15, 20];

const isUsual = (unit: Uint8Array): boolean => unit[0] < 0x80 && USUAL_TYPES.includes(nalType(unit[0]));

/** The start of each unit in an H.264 payload; for a later fragment, its header alone. */
function unitsIn(payload: Uint8Array): Uint8Array[] {
  const type = nalType(payload[0]);
  if (type === PayloadType.stapA) return aggregatedUnits(payload).map(({ data, cut }) => data.subarray(0, cut ? 0 : 8));
  if (type !== PayloadType.fuA) return [payload];
  return [Uint8Array.of((payload[0] & 0xe0) | nalType(payload[1]), ...payload.subarray(2, payload[1] & 0x80 ? 8 : 2))];
}

export const carriesSps = ({ payload }: RtpPacket): boolean => payload.length > 0 && unitsIn(payload).some(isSps);

function foreignCodec(payload: Uint8Array): string | undefined {
  const hevcAggregate = payload[0] === 0x60 && aggregatedUnits(payload, 2).some(({ data }) => isHevcVps(data));
  if (hevcAggregate || isHevcVps(payload)) return 'HEVC';
  const interleaved = nalType(payload[0]) === PayloadType.stapB && isSps(payload.subarray(5));
  return interleaved ? 'H.264 in the interleaved mode of RTP' : undefined;
}

/** The two ends of a datagram. An SSRC names a source only within one session, so only together with these. */
export const pathOf = ({ source, address }: Datagram): string => `${source} ${address}`;

/** The datagrams of one path, RTP source and payload type, or of one address without RTP, and what they seem to carry. */
export class Flow {
  readonly address: string | undefined;
  readonly ssrc: number | undefined;
  readonly payloadType: number | undefined;
  readonly format: PayloadFormat | undefined;
  /** The session description is of another port or source. */
  readonly describedElsewhere: boolean;
  /** The paths on which its packets have come. */
  readonly paths: Set<string>;
  /** When it was last heard, in seconds. */
  heard = 0;
  private lastPacket: RtpPacket | undefined;
  /** The numbers, among all datagrams, of its latest ones. */
  private readonly latest: number[] = [];
  private packets = 0;
  private likeH264 = 0;
  private likeTs = 0;
  private hasSps: boolean;
  private foreign: string | undefined;

  constructor(
    datagram: Datagram,
    readonly firstPacket: RtpPacket | undefined,
    /** The number of its first datagram among all. */
    readonly began: number,
    described: Described | undefined,
  ) {
    this.address = datagram.address;
    this.ssrc = firstPacket?.ssrc;
    this.payloadType = firstPacket?.payloadType;
    this.format = described?.format;
    this.describedElsewhere = described?.elsewhere ?? false;
    this.paths = new Set([pathOf(datagram)]);
    this.hasSps = this.format?.parameterSets.some(isSps) ?? false;
  }

  /** Notes the datagram with this `number` among all, which came at `time`. */
  hear(packet: RtpPacket | undefined, number: number, time: number): void {
    this.heard = time;
    this.lastPacket = packet;
    if (this.latest.push(number) > MAX_OVERLAP + 1) this.latest.shift();
  }

  /** Whether a datagram with this number came after the flow's end, were it to end now. A few of its own may be late. */
  endedBefore(number: number): boolean {
    return number > this.latest[0];
  }

  /** Whether `packet` carries on this flow's numbering and time, with at most `reach` packets between. */
  isContinuedBy(packet: RtpPacket | undefined, reach: number): boolean {
    const last = this.lastPacket;
    if (!last || packet?.ssrc !== last.ssrc || packet.payloadType !== last.payloadType) return false;
    const step = sequenceStep(last, packet);
    return step > 0 && step <= reach && Math.abs(timeStep(last, packet)) <= step * MAX_PACKET_INTERVAL;
  }

  observe(payload: Uint8Array): void {
    if (payload.length === 0) return;
    this.packets++;
    if (isTransportStream(payload)) return void this.likeTs++;
    const units = unitsIn(payload);
    // Silence in Opus begins as an aggregation packet does, and holds no unit.
    if (units.length > 0 && units.every(isUsual)) this.likeH264++;
    this.hasSps ||= units.some(isSps);
    this.foreign ??= foreignCodec(payload);
  }

  /** It has had too many packets to be another protocol that passed for RTP by chance. */
  get established(): boolean {
    return this.packets >= TELLING_PACKETS;
  }

  /** Undefined while nothing tells. `final` says that no more packets will come. */
  codec(final: boolean): string | undefined {
    if (this.packets < (final ? 1 : TELLING_PACKETS)) return undefined;
    if (this.likeTs > this.packets / 2) return MPEG_TS;
    if (this.payloadType === undefined) return undefined;
    if (this.payloadType <= LAST_AUDIO_TYPE || this.format?.video === false) return 'sound';
    const encoding = this.format?.encoding;
    const named = encoding && (ENCODINGS[encoding] ?? encoding);
    const other = STATIC_VIDEO[this.payloadType] ?? (named === H264 ? undefined : named) ?? this.foreign;
    if (other || this.likeH264 < PLAUSIBLE_SHARE * this.packets) return other;
    return this.hasSps ? H264 : H264_WITHOUT_SETS;
  }

  /** As the user names it. */
  get name(): string {
    const source = this.ssrc === undefined ? 'UDP' : `SSRC 0x${this.ssrc.toString(16).padStart(8, '0')}`;
    return this.address ? `${source} to ${this.address}` : source;
  }
}
