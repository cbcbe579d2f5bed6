// The control packets of RTP (RFC 3550, section 6): what a sender says, and the reports that a receiver owes it.
import { uint16, uint32, viewOf } from '../bytes.js';
import { RTP_VERSION, sequenceStep, type RtpPacket } from '../rtp/packet.js';

const PacketType = { senderReport: 200, receiverReport: 201, description: 202, goodbye: 203 } as const;
const SENDER_REPORT_BYTES = 28;
const CANONICAL_NAME = 1;
const OUR_NAME = 'framemend';
/** The count of lost packets has 24 bits and a sign. */
const MAX_LOST = 0x7fffff;
/** The jitter follows each new value by this share (6.4.1). */
const JITTER_GAIN = 1 / 16;
const SHORT_NTP_UNIT = 0x10000;

/** One instant, by the sender's wall clock and by the timestamps of a stream. */
export interface SenderReport {
  readonly ssrc: number;
  /** In seconds. */
  readonly wallClock: number;
  readonly timestamp: number;
}

/** The packets of a compound one. */
function* packetsOf(data: Uint8Array): Generator<Uint8Array> {
  for (let at = 0, end; data[at] >> 6 === RTP_VERSION; at = end) {
    end = at + 4 + 4 * uint16(data, at + 2);
    if (end > data.length) return;
    yield data.subarray(at, end);
  }
}

export function senderReportIn(data: Uint8Array): SenderReport | undefined {
  if (data[1] !== PacketType.senderReport) return undefined;
  const [report] = packetsOf(data);
  if (!report || report.length < SENDER_REPORT_BYTES) return undefined;
  const wallClock = uint32(report, 8) + uint32(report, 12) / 2 ** 32;
  return { ssrc: uint32(report, 4), wallClock, timestamp: uint32(report, 16) };
}

export const saysGoodbye = (data: Uint8Array): boolean =>
  [...packetsOf(data)].some((packet) => packet[1] === PacketType.goodbye);

const firstWord = (count: number, type: number, words: number): number =>
  (RTP_VERSION << 30) | (count << 24) | (type << 16) | words;

/** Counts what arrives of one stream. Times are in seconds. */
export class Reception {
  private newest: RtpPacket | undefined;
  /** Sequence numbers with their wraps: the first and the highest. */
  private first = 0;
  private highest = 0;
  private received = 0;
  private reported = { expected: 0, received: 0 };
  private previous: { timestamp: number; time: number } | undefined;
  /** In ticks of the timestamps. */
  private jitter = 0;
  private senderReport: { wallClock: number; time: number } | undefined;

  /** `ssrc` is the receiver's own, and `rate` the ticks in a second. */
  constructor(
    private readonly ssrc: number,
    private readonly rate: number,
  ) {}

  packet(packet: RtpPacket, time: number): void {
    if (packet.ssrc !== this.newest?.ssrc) {
      [this.newest, this.first, this.highest] = [packet, packet.sequence, packet.sequence];
      [this.received, this.reported, this.previous] = [0, { expected: 0, received: 0 }, undefined];
    }
    const step = sequenceStep(this.newest, packet);
    if (step > 0) [this.newest, this.highest] = [packet, this.highest + step];
    this.received++;
    const { timestamp } = packet;
    const { previous = { timestamp, time } } = this;
    const delay = (time - previous.time) * this.rate - ((timestamp - previous.timestamp) | 0);
    this.jitter += (Math.abs(delay) - this.jitter) * JITTER_GAIN;
    this.previous = { timestamp, time };
  }

  control(data: Uint8Array, time: number): void {
    const report = senderReportIn(data);
    if (report) this.senderReport = { wallClock: report.wallClock, time };
  }

  /** A receiver report, and the name that must go with it (6.1). */
  report(time: number): Uint8Array {
    const block = this.block(time);
    // A zero ends the name, and more fill its last word.
    const nameWords = Math.ceil((2 + OUR_NAME.length + 1) / 4);
    const words = [
      ...[firstWord(block.length > 0 ? 1 : 0, PacketType.receiverReport, 1 + block.length), this.ssrc, ...block],
      ...[firstWord(1, PacketType.description, 1 + nameWords), this.ssrc],
    ];
    const bytes = new Uint8Array(4 * (words.length + nameWords));
    words.forEach((word, index) => viewOf(bytes).setUint32(4 * index, word));
    bytes.set([CANONICAL_NAME, OUR_NAME.length, ...new TextEncoder().encode(OUR_NAME)], 4 * words.length);
    return bytes;
  }

  /** Section 6.4.1 and appendix A.3. */
  private block(time: number): number[] {
    const { newest, received, reported, senderReport } = this;
    if (!newest) return [];
    const expected = this.highest - this.first + 1;
    const lately = expected - reported.expected;
    const fraction = Math.max(Math.floor((256 * (lately - (received - reported.received))) / (lately || 1)), 0);
    const lost = Math.max(Math.min(expected - received, MAX_LOST), -MAX_LOST);
    this.reported = { expected, received };
    const echo = senderReport ? [senderReport.wallClock, time - senderReport.time] : [0, 0];
    return [
      ...[newest.ssrc, (Math.min(fraction, 255) << 24) | (lost & 0xffffff), this.highest, this.jitter],
      ...echo.map((seconds) => seconds * SHORT_NTP_UNIT),
    ];
  }
}
