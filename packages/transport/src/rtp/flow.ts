import type { Datagram } from '../capture/datagram.js';
import { isHevcVps } from '../codec-check.js';
import { isSps, nalType } from '../nal.js';
import { isTransportStream } from '../ts/framer.js';
import { PayloadType, aggregatedUnits } from './h264-payload.js';
import type { RtpPacket } from './packet.js';
import type { PayloadFormat } from './sdp.js';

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

function foreignCodec(payload: Uint8Array): string | undefined {
  const hevcAggregate = payload[0] === 0x60 && aggregatedUnits(payload, 2).some(({ data }) => isHevcVps(data));
  if (hevcAggregate || isHevcVps(payload)) return 'HEVC';
  const interleaved = nalType(payload[0]) === PayloadType.stapB && isSps(payload.subarray(5));
  return interleaved ? 'H.264 in the interleaved mode of RTP' : undefined;
}

/** The datagrams of one RTP source and payload type, or of one address without RTP, and what they seem to carry. */
export class Flow {
  readonly address: string | undefined;
  readonly ssrc: number | undefined;
  readonly payloadType: number | undefined;
  /** When it was last heard, in seconds. */
  heard = 0;
  private packets = 0;
  private likeH264 = 0;
  private likeTs = 0;
  private hasSps: boolean;
  private foreign: string | undefined;

  constructor(
    datagram: Datagram,
    packet: RtpPacket | undefined,
    readonly described: PayloadFormat | undefined,
  ) {
    this.address = datagram.address;
    this.ssrc = packet?.ssrc;
    this.payloadType = packet?.payloadType;
    this.hasSps = described?.parameterSets.some(isSps) ?? false;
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
    if (this.payloadType <= LAST_AUDIO_TYPE) return 'sound';
    const encoding = this.described?.encoding;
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
