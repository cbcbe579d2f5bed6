import type { NalUnit } from '@framemend/bitstream-model';
import { Clock, MAX_CLOCK_STEP, uint16 } from '@framemend/io';
import { isSlice, isSps, nalType } from '../nal.js';
import { UnitSplitter, type Stamp } from '../unit-splitter.js';
import { RTP_TIMESTAMP_BITS, type RtpPacket } from './packet.js';
import type { OrderedSink } from './reorder-buffer.js';

/** The packet types of RFC 6184, table 1. Those below `stapA` are single NAL units. */
export const PayloadType = { stapA: 24, stapB: 25, fuA: 28 } as const;

const FRAGMENT_START = 0x80;
const FRAGMENT_END = 0x40;

/** The units of an aggregation packet from byte `at` on (section 5.7.1). The last may be `cut`. */
export function aggregatedUnits(payload: Uint8Array, at = 1): { data: Uint8Array; cut: boolean }[] {
  const units = [];
  while (at + 2 < payload.length) {
    const end = at + 2 + uint16(payload, at);
    units.push({ data: payload.subarray(at + 2, end), cut: end > payload.length });
    at = end;
  }
  return units;
}

/** The start of each unit in a payload; for a later fragment, its header alone. */
export function unitStartsIn(payload: Uint8Array): Uint8Array[] {
  const type = nalType(payload[0]);
  if (type === PayloadType.stapA) return aggregatedUnits(payload).map(({ data, cut }) => data.subarray(0, cut ? 0 : 8));
  if (type !== PayloadType.fuA) return [payload];
  const start = payload.subarray(2, payload[1] & FRAGMENT_START ? 8 : 2);
  return [Uint8Array.of((payload[0] & 0xe0) | nalType(payload[1]), ...start)];
}

/** Turns the ordered packets of an H.264 stream (RFC 6184, non-interleaved) into NAL units. */
export class H264Payload implements OrderedSink {
  // Some cameras pack several units, start codes and all, as if they were one; the splitter parts them.
  private readonly splitter = new UnitSplitter(true, true);
  private readonly clock = new Clock(RTP_TIMESTAMP_BITS);
  private stamp: Stamp | undefined;
  /** A fragmented unit is being joined. Fragments that have lost their start are dropped. */
  private joining = false;
  /** Packets have been lost since the last time was read. */
  private afterHole = false;

  /** `parameterSets` come from a session description. `timed` is false where timestamps mean nothing. */
  constructor(
    private readonly payloadType: number,
    parameterSets: readonly Uint8Array[],
    private readonly timed: boolean,
  ) {
    for (const data of parameterSets) this.whole(data, false);
  }

  packet(packet: RtpPacket, lost: number): void {
    if (lost > 0) this.hole(lost);
    const { payload, truncated } = packet;
    // Error correction and padding share the stream's sequence numbers.
    if (packet.payloadType !== this.payloadType || payload.length === 0) return;
    const type = nalType(payload[0]);
    if (this.timed) this.readTime(packet.timestamp);
    if (type === PayloadType.fuA) this.fragment(packet);
    else if (type === PayloadType.stapA) for (const { data, cut } of aggregatedUnits(payload)) this.whole(data, cut);
    else if (type > 0 && type < PayloadType.stapA) this.whole(payload, truncated);
    if (truncated) this.hole(1);
  }

  /** A sequence parameter set or the first slice of a picture (7.3.3) needs nothing that was sent just before it. */
  mayBeginWith({ payload, payloadType }: RtpPacket): boolean {
    const begins = (unit: Uint8Array): boolean => isSps(unit) || (isSlice(unit[0]) && unit[1] >= 0x80);
    return payloadType === this.payloadType && unitStartsIn(payload).some(begins);
  }

  restart(): void {
    this.hole(0);
    this.splitter.resetClock();
  }

  take(): NalUnit[] {
    return this.splitter.take();
  }

  end(): NalUnit[] {
    this.splitter.close(true);
    return this.take();
  }

  private hole(packets: number): void {
    this.splitter.hole(packets);
    this.afterHole ||= packets > 0;
    this.joining = false;
  }

  private readTime(timestamp: number): void {
    const pts = this.clock.seconds(timestamp);
    const step = pts - (this.stamp?.pts ?? pts);
    // An outage may have any length.
    if (step < -MAX_CLOCK_STEP || (step > MAX_CLOCK_STEP && !this.afterHole)) this.splitter.resetClock();
    this.stamp = { pts };
    this.afterHole = false;
  }

  /** A new unit cuts a fragmented one that has not ended. */
  private begin(): void {
    this.splitter.close(true);
    this.splitter.stamp(this.stamp);
    this.joining = false;
  }

  private whole(data: Uint8Array, truncated: boolean): void {
    this.begin();
    this.splitter.pushUnit(data, truncated);
  }

  /** Section 5.8. */
  private fragment({ payload, truncated }: RtpPacket): void {
    if (payload[1] & FRAGMENT_START) {
      this.begin();
      this.splitter.open();
      this.splitter.push(Uint8Array.of((payload[0] & 0xe0) | nalType(payload[1])));
      this.joining = true;
    }
    if (!this.joining) return;
    this.splitter.push(payload.subarray(2));
    if (!(payload[1] & FRAGMENT_END)) return;
    this.splitter.close(truncated);
    this.joining = false;
  }
}
