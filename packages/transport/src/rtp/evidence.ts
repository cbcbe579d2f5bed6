// What the payloads of a flow seem to carry, where nothing but they themselves may say.
import { isHevcVps } from '../codec-check.js';
import { isSps, nalType } from '../nal.js';
import { isTransportStream } from '../ts/framer.js';
import { PayloadType, aggregatedUnits, unitStartsIn } from './h264-payload.js';
import type { PayloadFormat } from './sdp.js';

export const H264 = 'H.264';
export const MPEG_TS = 'MPEG-TS';
export const H264_WITHOUT_SETS = 'H.264 without parameter sets';
export const SOUND = 'sound';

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
export const PLAUSIBLE_SHARE = 0.8;
/** The unit types that senders use (table 7-1). */
const USUAL_TYPES = [1, 5, 6, 7, 8, 9, 10, 11, 12, 14, 15, 20];
/** The values of level_idc (table A-1). */
const LEVELS = [9, 10, 11, 12, 13, 20, 21, 22, 30, 31, 32, 40, 41, 42, 50, 51, 52, 60, 61, 62];

export const isUsualUnit = (unit: Uint8Array): boolean => unit[0] < 0x80 && USUAL_TYPES.includes(nalType(unit[0]));

/** Random bytes pass for this once in 50,000 times. */
const isEvidentSps = (unit: Uint8Array): boolean => isSps(unit) && (unit[2] & 3) === 0 && LEVELS.includes(unit[3]);

/** Silence in Opus begins as an aggregation packet does, and holds no unit. */
const areUsual = (units: readonly Uint8Array[]): boolean => units.length > 0 && units.every(isUsualUnit);

export const isLikeH264 = (payload: Uint8Array): boolean => areUsual(unitStartsIn(payload));

function foreignCodec(payload: Uint8Array): string | undefined {
  const hevcAggregate = payload[0] === 0x60 && aggregatedUnits(payload, 2).some(({ data }) => isHevcVps(data));
  if (hevcAggregate || isHevcVps(payload)) return 'HEVC';
  const interleaved = nalType(payload[0]) === PayloadType.stapB && isSps(payload.subarray(5));
  return interleaved ? 'H.264 in the interleaved mode of RTP' : undefined;
}

/** The payloads of one payload type, or of datagrams without RTP. */
export class Evidence {
  packets = 0;
  private likeH264 = 0;
  private likeTs = 0;
  private hasSps: boolean;
  private hasEvidentSps: boolean;
  private foreign: string | undefined;

  constructor(
    readonly payloadType: number | undefined,
    readonly format: PayloadFormat | undefined,
  ) {
    this.hasSps = this.hasEvidentSps = format?.parameterSets.some(isSps) ?? false;
  }

  observe(payload: Uint8Array): void {
    if (payload.length === 0) return;
    this.packets++;
    if (isTransportStream(payload)) return void this.likeTs++;
    const units = unitStartsIn(payload);
    if (areUsual(units)) this.likeH264++;
    this.hasSps ||= units.some(isSps);
    this.hasEvidentSps ||= units.some(isEvidentSps);
    this.foreign ??= foreignCodec(payload);
  }

  /** It is video that can be read, and more packets would make that no surer. */
  get isEvident(): boolean {
    const { codec } = this;
    return codec === MPEG_TS || (codec === H264 && this.hasEvidentSps);
  }

  /** Undefined while nothing tells. */
  get codec(): string | undefined {
    if (this.packets === 0) return undefined;
    if (this.likeTs > this.packets / 2) return MPEG_TS;
    if (this.payloadType === undefined) return undefined;
    if (this.payloadType <= LAST_AUDIO_TYPE || this.format?.video === false) return SOUND;
    const encoding = this.format?.encoding;
    const named = encoding && (ENCODINGS[encoding] ?? encoding);
    const other = STATIC_VIDEO[this.payloadType] ?? (named === H264 ? undefined : named) ?? this.foreign;
    if (other || this.likeH264 < PLAUSIBLE_SHARE * this.packets) return other;
    return this.hasSps ? H264 : H264_WITHOUT_SETS;
  }
}
