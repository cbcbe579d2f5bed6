import { MAX_CLOCK_STEP } from '@framemend/io';
import { sequenceStep, timeStep, type RtpPacket } from './packet.js';

/** A step forward of more than this is not believed on the word of one packet (RFC 3550, appendix A.1). */
export const MAX_DROPOUT = 3000;
/** A packet this near to the newest belongs to its numbering, whatever its time (the same appendix). */
export const MAX_MISORDER = 100;
/** B pictures put timestamps out of order by less than this many seconds. */
export const MAX_REORDERING = 1;
/** Beyond one pause, a sender is taken to send a packet at least this often, in seconds. */
export const MAX_PACKET_INTERVAL = 1;
/** During an outage, packets are taken to have been sent at their earlier rate, to within this factor. */
const RATE_MARGIN = 4;
/** A longer step in time than this many seconds is more likely the random start of a new clock. */
const MAX_OUTAGE = 240;
/** Bytes of a payload that its fingerprint looks at. */
const SAMPLED_BYTES = 16;
const UNSEEN = 0;

/**
 * How a packet stands to those before it.
 * - `ahead`: it carries the numbering on, perhaps after a gap.
 * - `duplicate`: it has come before.
 * - `late`: it fits a gap.
 * - `early`: it may belong just before the first.
 * - `foreign`: it fits nowhere.
 */
export type Standing = 'ahead' | 'duplicate' | 'late' | 'early' | 'foreign';

function fingerprintOf({ timestamp, payload }: RtpPacket): number {
  let hash = Math.imul(timestamp, 31) + payload.length;
  const stride = Math.ceil(payload.length / SAMPLED_BYTES);
  for (let at = payload.length - 1; at >= 0; at -= stride) hash = Math.imul(hash, 257) + payload[at];
  return (hash << 1) | 1;
}

/** The packets that a sender has numbered since it started. */
export class SequenceHistory {
  /** The packet with the highest number. */
  private newest: RtpPacket;
  /** How many numbers and seconds lie between the first packet and that one. */
  private numbers = 0;
  private seconds = 0;
  /** By sequence number, for the last half of the numbers' cycle. */
  private readonly fingerprints = new Int32Array(1 << 16);

  constructor(readonly first: RtpPacket) {
    this.newest = first;
    this.add(first);
  }

  add(packet: RtpPacket): void {
    const step = sequenceStep(this.newest, packet);
    for (let i = 1; i <= step; i++) this.fingerprints[(this.newest.sequence + i) & 0xffff] = UNSEEN;
    this.fingerprints[packet.sequence] = fingerprintOf(packet);
    if (step <= 0) return;
    this.numbers += step;
    // Padding may have any timestamp.
    const newest = packet.payload.length > 0 ? packet : { ...packet, timestamp: this.newest.timestamp };
    this.seconds += timeStep(this.newest, newest);
    this.newest = newest;
  }

  has(packet: RtpPacket): boolean {
    return sequenceStep(this.newest, packet) <= 0 && this.fingerprints[packet.sequence] === fingerprintOf(packet);
  }

  /** `atStart` says that packets from before the first can still be used. */
  standingOf(packet: RtpPacket, atStart: boolean): Standing {
    const step = sequenceStep(this.newest, packet);
    const seconds = timeStep(this.newest, packet);
    const along = step > 0 ? seconds : -seconds;
    const timely = along > -MAX_REORDERING && along < MAX_CLOCK_STEP + MAX_PACKET_INTERVAL * Math.abs(step);
    if (step > 0) return step <= MAX_MISORDER || (timely && step <= MAX_DROPOUT) ? 'ahead' : 'foreign';
    const known = this.fingerprints[packet.sequence];
    if (known !== UNSEEN) return known === fingerprintOf(packet) ? 'duplicate' : 'foreign';
    if (-step < this.numbers) return timely || -step <= MAX_MISORDER ? 'late' : 'foreign';
    const precedes = timely && timeStep(this.first, packet) < MAX_REORDERING;
    return precedes && -step <= (atStart ? MAX_DROPOUT : MAX_MISORDER) ? 'early' : 'foreign';
  }

  /** How many packets were lost before one that is far ahead, if its time agrees that so many were. */
  outageBefore(packet: RtpPacket): number | undefined {
    const step = (packet.sequence - this.newest.sequence) & 0xffff;
    const seconds = timeStep(this.newest, packet);
    const expected = seconds * (this.numbers / this.seconds);
    const agrees = seconds < MAX_OUTAGE && expected > step / RATE_MARGIN && expected < step * RATE_MARGIN;
    return step > MAX_MISORDER && agrees ? step - 1 : undefined;
  }
}
