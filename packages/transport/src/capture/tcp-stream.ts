/** A missing segment is given up once this much has come after it. No sender's window is likely to be larger. */
const MAX_WAITING_BYTES = 4 << 20;
const MAX_WAITING_SEGMENTS = 4096;
/** Where the capture lacks the start of a connection, its first byte is the lowest among so many segments. */
const SEGMENTS_TO_START = 16;

/** The data of a TCP segment (RFC 9293, section 3.1). */
export interface Segment {
  readonly sequence: number;
  readonly data: Uint8Array;
  /** How many bytes it had. The capture may have kept fewer. */
  readonly length: number;
  readonly time: number | undefined;
}

export interface ByteSink {
  push(bytes: Uint8Array, time: number | undefined): void;
  /** So many bytes are missing here. */
  gap(length: number): void;
}

const distance = (from: number, to: number): number => (to - from) | 0;

/** Puts one direction of a connection in order. Of bytes that come twice, the first are kept. */
export class TcpStream {
  waitingBytes = 0;
  /** In sequence order. */
  private readonly waiting: Segment[] = [];

  /** `next` is the sequence number of the first byte, if that is known. */
  constructor(
    private readonly sink: ByteSink,
    private next: number | undefined,
  ) {}

  push(segment: Segment): void {
    const { waiting } = this;
    let index = waiting.length;
    while (index > 0 && distance(waiting[index - 1].sequence, segment.sequence) < 0) index--;
    // A view would keep a whole chunk of the file for as long as it waits.
    waiting.splice(index, 0, segment.sequence === this.next ? segment : { ...segment, data: segment.data.slice() });
    this.waitingBytes += segment.data.length;
    while (waiting.length > 0 && this.mayPass(waiting[0])) this.passFirst();
  }

  /** Gives up on all that is missing. */
  flush(): void {
    while (this.waiting.length > 0) this.passFirst();
  }

  private mayPass({ sequence }: Segment): boolean {
    const { next, waiting } = this;
    if (next === undefined) return waiting.length >= SEGMENTS_TO_START;
    const full = this.waitingBytes > MAX_WAITING_BYTES || waiting.length > MAX_WAITING_SEGMENTS;
    return full || distance(next, sequence) <= 0;
  }

  private passFirst(): void {
    const { sequence, data, length, time } = this.waiting.shift()!;
    this.waitingBytes -= data.length;
    const ahead = distance(this.next ?? sequence, sequence);
    const known = Math.max(0, -ahead);
    if (known >= length) return;
    if (ahead > 0) this.sink.gap(ahead);
    if (known < data.length) this.sink.push(data.subarray(known), time);
    if (data.length < length) this.sink.gap(length - Math.max(known, data.length));
    this.next = (sequence + length) >>> 0;
  }
}
