import type { PacketCounts } from '../input.js';
import { MAX_HELD_BYTES } from '../limits.js';
import type { RtpPacket } from './packet.js';

/** How many later packets may arrive before a missing one is given up. */
const MAX_WAITING_PACKETS = 1024;
/** A step forward of more than this is not believed on the word of one packet (RFC 3550, appendix A.1). */
const MAX_DROPOUT = 3000;
/** This many packets in a row that fit nowhere mean that the sender has started counting anew. */
const STRAY_RUN = 16;

/** The signed distance between two 16-bit sequence numbers. */
const distance = (from: number, to: number): number => ((to - from) << 16) >> 16;

export interface OrderedSink {
  /** `lost` packets are missing before this one. */
  packet(packet: RtpPacket, lost: number): void;
  /** The next packet does not continue the last. */
  restart(): void;
}

interface Waiting {
  readonly packet: RtpPacket;
  readonly arrival: number;
}

/** Puts the packets of one RTP stream in order, drops duplicates and counts what is missing. */
export class ReorderBuffer {
  /** In sequence order. */
  private waiting: Waiting[] = [];
  private waitingBytes = 0;
  /** Unknown until the first wait is over, since the first packet to arrive need not be the first. */
  private next: number | undefined;
  private strays: RtpPacket[] = [];
  /** The timestamp under each sequence number, for the last half of the numbers' cycle. */
  private readonly seen = new Float64Array(1 << 16).fill(-1);
  private now = 0;

  /** `maxWait` is in seconds of the time given to `advance`. */
  constructor(
    private readonly sink: OrderedSink,
    private readonly counts: PacketCounts,
    private readonly maxWait: number,
  ) {}

  push(packet: RtpPacket): void {
    if (this.seen[packet.sequence] === packet.timestamp) return void this.counts.duplicated++;
    const ahead = distance(this.next ?? this.waiting[0]?.packet.sequence ?? packet.sequence, packet.sequence);
    if (Math.abs(ahead) > MAX_DROPOUT || (ahead < 0 && this.next !== undefined)) return this.stray(packet);
    this.strays = [];
    this.insert(packet);
    this.release(false);
  }

  /** Gives up on packets that have been missing for too long at `time`. */
  advance(time: number): void {
    this.now = time;
    this.release(false);
  }

  /** Gives up on all that is missing. */
  flush(): void {
    this.release(true);
  }

  private insert(packet: RtpPacket): void {
    const { waiting } = this;
    let index = waiting.length;
    while (index > 0 && distance(waiting[index - 1].packet.sequence, packet.sequence) < 0) index--;
    if (waiting[index - 1]?.packet.sequence === packet.sequence) return;
    if (index < waiting.length) this.counts.reordered++;
    waiting.splice(index, 0, { packet, arrival: this.now });
    this.waitingBytes += packet.payload.length;
    this.seen[packet.sequence] = packet.timestamp;
    this.seen[packet.sequence ^ 0x8000] = -1;
  }

  private release(all: boolean): void {
    while (this.waiting.length > 0) {
      const { packet, arrival } = this.waiting[0];
      const full = this.waiting.length > MAX_WAITING_PACKETS || this.waitingBytes > MAX_HELD_BYTES;
      if (packet.sequence !== this.next && !all && !full && this.now - arrival < this.maxWait) return;
      const lost = (packet.sequence - (this.next ?? packet.sequence)) & 0xffff;
      this.waiting.shift();
      this.waitingBytes -= packet.payload.length;
      this.next = (packet.sequence + 1) & 0xffff;
      this.counts.received++;
      this.counts.lost += lost;
      this.sink.packet(packet, lost);
    }
  }

  /** A packet that is too late or far too early. Alone it is dropped. */
  private stray(packet: RtpPacket): void {
    const near = this.strays.length > 0 && Math.abs(distance(this.strays[0].sequence, packet.sequence)) <= MAX_DROPOUT;
    this.strays = near ? [...this.strays, packet] : [packet];
    if (this.strays.length < STRAY_RUN) return;
    this.flush();
    this.sink.restart();
    this.next = undefined;
    for (const stray of this.strays.splice(0)) this.insert(stray);
  }
}
