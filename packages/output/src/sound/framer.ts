import { NO_BYTES, concat } from '@framemend/io';
import type { Packet } from '../spool.js';
import { HEADER_BYTES, type HeaderReader } from './frame-headers.js';
import type { SidePacket } from './side-track.js';

/** Finds whole frames in packets that may hold several, begin or end inside one, or have lost their ends. */
export class Framer {
  private rest = NO_BYTES;
  /** The last frame ended where `rest` begins. */
  private inStep = false;
  private afterLoss = false;
  /** The time of the latest packet, and that of the next frame. */
  private stamp: number | undefined;
  private time: number | undefined;
  /** The last frame, to which more may belong. */
  private held: SidePacket | undefined;

  constructor(private readonly readHeader: HeaderReader) {}

  /** The time of a packet is that of the first frame that begins in it, unless it only repeats the last one's. */
  push(packet: Packet): SidePacket[] {
    if (packet.afterLoss) this.lose();
    const frames: SidePacket[] = [];
    const [bytes, start] = [this.rest.length > 0 ? concat([this.rest, packet.data]) : packet.data, this.rest.length];
    let stamp = packet.time === this.stamp ? undefined : (this.stamp = packet.time);
    let at = 0;
    while (at + HEADER_BYTES <= bytes.length) {
      const header = this.readHeader(bytes.subarray(at));
      const end = at + (header?.length ?? 0);
      // Out of step, a sync word may be chance, so the next frame must bear it out.
      const isBorneOut = (): boolean =>
        this.inStep || end + HEADER_BYTES > bytes.length || this.readHeader(bytes.subarray(end)) !== undefined;
      if (!header || !isBorneOut() || (!this.inStep && at > start && end > bytes.length)) {
        this.inStep = false;
        at++;
        continue;
      }
      if (at >= start && header.samples > 0 && stamp !== undefined) [this.time, stamp] = [stamp, undefined];
      if (end > bytes.length) break;
      const { codec, samples } = header;
      const data = header.unwrap ? header.unwrap(bytes.subarray(at, end)) : bytes.subarray(at, end);
      if (samples === 0 && this.held && this.inStep)
        this.held = { ...this.held, data: concat([this.held.data, data!]) };
      else if (codec && this.time !== undefined) {
        const duration = samples / codec.rate;
        frames.push(...this.end());
        this.held = data && { data, codec, time: this.time, duration, afterLoss: this.afterLoss };
        this.time += duration;
        this.afterLoss = false;
      }
      [at, this.inStep] = [end, true];
    }
    // The frame that the time is for has begun, and too little of it has come to be seen.
    if (stamp !== undefined && at >= start && at < bytes.length) this.time = stamp;
    this.rest = bytes.subarray(at);
    return frames;
  }

  /** The frame that is still held. */
  end(): SidePacket[] {
    const { held } = this;
    this.held = undefined;
    return held ? [held] : [];
  }

  private lose(): void {
    [this.rest, this.inStep, this.afterLoss] = [NO_BYTES, false, true];
    this.time = this.stamp = undefined;
  }
}
