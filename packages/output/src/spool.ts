import { ByteReader, viewOf, type SoundPacket } from '@framemend/io';
import type { Scratch } from './storage.js';

/** Coded sound, a subtitle or a frame. */
export type Packet = Omit<SoundPacket, 'track'>;

const BUFFER_BYTES = 1 << 16;
/** A packet in a spool begins with its time, duration, length and whether it follows a loss, as doubles. */
const RECORD_FIELDS = 4;
const RECORD_BYTES = 8 * RECORD_FIELDS;

/** Packets that wait in a scratch, and can be read any number of times. */
export class Spool {
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private filled = 0;

  constructor(private readonly scratch: Scratch) {}

  add({ time, duration = 0, afterLoss, data }: Packet): void {
    const fits = RECORD_BYTES + data.length <= BUFFER_BYTES;
    if (this.filled + RECORD_BYTES + (fits ? data.length : 0) > BUFFER_BYTES) this.flush();
    const view = viewOf(this.buffer);
    [time, duration, data.length, Number(afterLoss)].forEach((value, at) =>
      view.setFloat64(this.filled + 8 * at, value),
    );
    this.filled += RECORD_BYTES;
    if (fits) {
      this.buffer.set(data, this.filled);
      this.filled += data.length;
    } else {
      this.flush();
      this.scratch.append(data);
    }
  }

  async *packets(): AsyncGenerator<Packet> {
    this.flush();
    const reader = new ByteReader(this.scratch.read());
    try {
      for (let record; (record = await reader.read(RECORD_BYTES)).length === RECORD_BYTES;) {
        const view = viewOf(record);
        const [time, duration, length, lost] = Array.from({ length: RECORD_FIELDS }, (_, at) =>
          view.getFloat64(8 * at),
        );
        yield { time, duration: duration || undefined, afterLoss: lost > 0, data: await reader.read(length) };
      }
    } finally {
      await reader.close();
    }
  }

  private flush(): void {
    if (this.filled > 0) this.scratch.append(this.buffer.subarray(0, this.filled));
    this.filled = 0;
  }
}
