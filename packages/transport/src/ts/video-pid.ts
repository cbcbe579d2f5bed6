import { NO_BYTES, concat, uint16 } from '../bytes.js';
import { LONG_STEP, MAX_CLOCK_STEP, type Clock } from '../clock.js';
import type { PacketCounts } from '../input.js';
import { UnitSplitter } from '../unit-splitter.js';
import { COUNTER_PERIOD, Continuity } from './continuity.js';
import { counterGap, type TsPacket } from './packet.js';
import { parsePesHeader, type PesHeader } from './pes.js';

/** After this many PES packets that ended as announced, on a unit's end, a live unit is closed on that sign alone. */
const HABIT = 8;
const PAYLOAD_BYTES = 184;

/** Turns the packets of one PID into NAL units, with its holes marked. */
export class VideoPid {
  readonly splitter = new UnitSplitter(true);
  readonly continuity = new Continuity();
  private suspect: TsPacket | undefined;
  /** The start of a PES header that goes on in the next packet. */
  private header: Uint8Array | undefined;
  /** Bytes that the PES packet has announced and not yet brought. */
  private remaining: number | undefined;
  private lengthsHold = false;
  /** Stuffing or the announced length says that the PES packet is over. */
  private ended = false;
  /** How often that sign has proved to be the end of a unit too; negative once it has not. */
  private trueEnds = 0;
  /** Something in this PES packet hints at a loss that the counter missed. */
  private hinted = false;
  private dts: number | undefined;
  private step = Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly counts: PacketCounts,
    private readonly live: boolean,
  ) {}

  push(packet: TsPacket): void {
    if (!packet.payload) return packet.discontinuity ? this.continuity.reset() : undefined;
    const { suspect } = this;
    this.suspect = packet.suspect ? packet : undefined;
    // If nothing is missing after it, sync was lost to added bytes and the packet was whole.
    if (suspect && counterGap(suspect.counter, packet.counter) === 0) this.accept(suspect);
    if (!packet.suspect) this.accept(packet);
  }

  /** Notes that the multiplex has lost packets here, which may or may not include some of this PID. */
  hint(): void {
    this.hinted = true;
    this.splitter.doubt();
  }

  /** Notes that the packet which lost sync has proved to be short. */
  dropSuspect(): void {
    this.suspect = undefined;
  }

  /** `cut` says that the input stopped inside a packet. */
  end(cut: boolean): void {
    if (this.suspect) this.accept(this.suspect);
    if (!this.ended) this.splitter.doubt();
    this.splitter.close((cut && !this.ended) || (this.lengthsHold && (this.remaining ?? 0) > 0));
  }

  private accept(packet: TsPacket): void {
    const gap = this.continuity.check(packet);
    if (gap === 'duplicate') return void this.counts.duplicated++;
    this.counts.received++;
    if (gap > 0) this.hole(gap);
    if (packet.unitStart) this.endPes();
    else if (this.ended) this.outlastEnd();
    let payload = packet.payload ?? NO_BYTES;
    if (this.header) payload = this.readHeader(concat([this.header, payload]));
    if (this.remaining !== undefined) this.remaining -= payload.length;
    this.splitter.push(payload);
    this.ended = !this.header && (this.remaining === undefined ? packet.padded : this.remaining === 0);
    if (this.ended && this.live && this.trueEnds >= HABIT) this.splitter.close();
  }

  private hole(packets: number): void {
    if (this.ended && this.trueEnds > 0) this.splitter.close();
    this.lose(packets);
    this.header = this.remaining = undefined;
    this.ended = this.hinted = false;
    this.step = Infinity;
  }

  private lose(packets: number): void {
    this.splitter.hole(packets);
    this.counts.lost += packets;
  }

  /** The counter missed a loss, so its place in the last unit is unknown. */
  private hiddenLoss(packets: number): void {
    this.splitter.doubt();
    this.splitter.close();
    this.lose(packets);
    this.hinted = false;
  }

  /** More came after the sign of an end: either the sign means nothing here, or a header was lost unnoticed. */
  private outlastEnd(): void {
    if (this.trueEnds >= HABIT) this.hint();
    this.trueEnds = this.trueEnds >= HABIT ? 0 : -Infinity;
  }

  private endPes(): void {
    const { remaining } = this;
    if (remaining && this.lengthsHold) {
      const periods = remaining / PAYLOAD_BYTES / COUNTER_PERIOD;
      if (periods > 0.5) this.hiddenLoss(COUNTER_PERIOD * Math.round(periods));
      else this.hint();
    }
    this.lengthsHold ||= remaining === 0;
    this.remaining = undefined;
    this.header = NO_BYTES;
  }

  /** Returns what follows the header. */
  private readHeader(bytes: Uint8Array): Uint8Array {
    const header = parsePesHeader(bytes);
    this.header = header === 'short' ? bytes : undefined;
    if (header === 'invalid') this.hole(1);
    if (typeof header === 'string') return NO_BYTES;
    const payload = bytes.subarray(header.length);
    if (this.ended && payload.length > 2) this.trueEnds += uint16(payload, 0) === 0 && payload[2] <= 1 ? 1 : -Infinity;
    this.remaining = header.payloadLength;
    this.readTimes(header);
    return payload;
  }

  private readTimes(header: PesHeader): void {
    if (header.pts === undefined || header.dts === undefined) return;
    const [pts, dts] = [this.clock.seconds(header.pts), this.clock.seconds(header.dts)];
    const step = dts - (this.dts ?? NaN);
    // Without a DTS field, the times of reordered pictures step back a little.
    if (step > MAX_CLOCK_STEP || step < (dts === pts ? -1 : 0)) this.splitter.resetClock();
    else if (step > LONG_STEP * this.step && this.hinted) this.hiddenLoss(COUNTER_PERIOD);
    else if (step > LONG_STEP * this.step) this.splitter.doubt();
    if (step > 0) this.step = step;
    this.dts = dts;
    this.hinted = false;
    this.splitter.stamp({ pts, dts });
  }
}
