import type { SoundSink, SoundPacket } from '../sound/packet.js';
import type { Splice } from './splice.js';

/** Sound that comes before a session's first picture. More than a few seconds of it could not be placed anyway. */
const MAX_EARLY_PACKETS = 1024;

/** Moves the sound of one session as `splice` moves its video. Call `flush` after each batch of units. */
export class SessionSound implements SoundSink {
  private waiting: SoundPacket[] = [];

  constructor(
    private readonly sink: SoundSink,
    private readonly splice: Splice,
  ) {}

  packet(packet: SoundPacket): void {
    this.waiting.push(packet);
  }

  flush(): void {
    const { shift } = this.splice;
    if (shift === undefined) return void (this.waiting = this.waiting.slice(-MAX_EARLY_PACKETS));
    for (const packet of this.waiting.splice(0)) this.sink.packet({ ...packet, time: packet.time + shift });
  }
}
