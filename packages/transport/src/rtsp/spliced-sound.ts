import type { SoundPacket, SoundSink } from '@framemend/io';
import type { Splice } from './splice.js';

/** Over a minute of sound. */
const MAX_WAITING_PACKETS = 4096;

/**
 * Moves the sound of each session as `splice` moves its video. Sound waits until the video has caught up with it: what
 * is still ahead when a session ends must give way to the next.
 */
export class SplicedSound implements SoundSink {
  /** Of this session, on its own clock. */
  private readonly waiting: SoundPacket[] = [];
  /** What was ahead when the last session ended, on the common clock. */
  private left: SoundPacket[] = [];
  private start = -Infinity;

  constructor(
    private readonly sink: SoundSink,
    private readonly splice: Splice,
  ) {}

  packet(packet: SoundPacket): void {
    this.waiting.push(packet);
  }

  /** Call once a batch of units has been through the splice. */
  flush(): void {
    const { shift, start, latest = -Infinity } = this.splice;
    const excess = Math.max(this.waiting.length - MAX_WAITING_PACKETS, 0);
    if (shift === undefined) return void this.waiting.splice(0, excess);
    if (start !== this.start)
      for (const packet of this.left.splice(0)) if (packet.time < start) this.sink.packet(packet);
    this.start = start;
    const ahead = this.waiting.findIndex(({ time }, index) => index >= excess && time + shift > latest);
    for (const packet of this.take(ahead < 0 ? Infinity : ahead, shift)) this.sink.packet(packet);
  }

  endSession(): void {
    const { shift } = this.splice;
    const rest = this.take(Infinity, shift ?? 0);
    if (shift !== undefined && rest.length > 0) this.left = rest;
  }

  end(): void {
    for (const packet of this.left.splice(0)) this.sink.packet(packet);
  }

  private take(count: number, shift: number): SoundPacket[] {
    return this.waiting.splice(0, count).map((packet) => ({ ...packet, time: packet.time + shift }));
  }
}
