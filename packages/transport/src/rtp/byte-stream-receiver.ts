import type { NalUnit } from '@framemend/bitstream-model';
import { NO_BYTES } from '../bytes.js';
import type { Datagram } from '../capture/datagram.js';
import { UnitSplitter } from '../unit-splitter.js';
import { withoutHeader, type DatagramHeader } from './byte-stream-shape.js';
import type { Receiver } from './flow-receiver.js';

/** Filler and flat pictures repeat a few bytes, so two such datagrams may be alike. With this many values, none are. */
const VARIED_VALUES = 64;

function repeats(data: Uint8Array, last: Uint8Array): boolean {
  return (
    data.length === last.length && data.every((byte, at) => byte === last[at]) && new Set(data).size >= VARIED_VALUES
  );
}

/**
 * Reads a bare byte stream out of datagrams. Nothing shows a lost one, so the decoder has to find the damage. Only a
 * start code ends a unit: a short datagram may as well come from a sender that has read a pipe empty.
 */
export class ByteStreamReceiver implements Receiver {
  private readonly splitter = new UnitSplitter(false);
  private last = NO_BYTES;
  private longest = 0;
  /** The last datagram was not of the size at which the sender cuts its units. */
  private mayHaveEnded = false;

  constructor(private readonly header: DatagramHeader) {}

  push({ data, truncated }: Datagram): void {
    if (repeats(data, this.last)) return;
    this.last = data;
    this.splitter.push(withoutHeader(data, this.header));
    if (truncated) this.splitter.hole(1);
    this.mayHaveEnded = data.length !== this.longest;
    this.longest = Math.max(this.longest, data.length);
  }

  take(): NalUnit[] {
    return this.splitter.take();
  }

  unfinished(silent: boolean): NalUnit | undefined {
    return this.mayHaveEnded || silent ? this.splitter.peek() : undefined;
  }

  end(): NalUnit[] {
    this.splitter.close();
    return this.take();
  }
}
