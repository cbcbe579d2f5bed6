import { NO_BYTES, concat } from '../bytes.js';
import { RTP_HEADER_BYTES } from '../rtp/packet.js';
import type { Datagram } from './datagram.js';
import { parseRtspMessage, type RtspMessage } from './rtsp-message.js';
import { DOLLAR, Framing, findFrames, frameEnd, isRtpOrRtcp, sourceAt } from './tcp-framing.js';
import type { ByteSink } from './tcp-stream.js';

/** Room for two of the longest frames and others between. A connection that shows no RTP in so much carries none. */
const MAX_SEARCH_BYTES = 256 << 10;
/** Bytes are searched again once they have grown by this factor, which keeps the cost in proportion. */
const SEARCH_GROWTH = 2;
const MAX_SOURCES = 64;
/** More segments than this are kept as one, since each costs memory however short it is. */
const MAX_PARTS = 1024;
const LINE_ENDS = [0x0d, 0x0a];

export interface FrameSink {
  packet(packet: Pick<Datagram, 'data' | 'channel' | 'truncated' | 'time'>): void;
  message(message: RtspMessage): void;
}

/** Takes the RTP and RTCP packets, and the RTSP messages, out of one direction of a connection. */
export class Deframer implements ByteSink {
  /** Undefined until the connection has shown that it carries RTP or RTSP. */
  framing: Framing | undefined;
  /** It carries something else, and is not looked at any more. */
  foreign = false;
  private inStep = false;
  /** What has not been read. Each part has the time of its segment. */
  private parts: { bytes: Uint8Array; time: number | undefined }[] = [];
  private length = 0;
  private hasNews = false;
  /** The length at which reading can go on. */
  private wanted = 0;
  /** Bytes still to come of a frame that a gap has cut. */
  private skip = 0;
  private searched = 0;
  private readonly sources = new Set<number>();

  constructor(private readonly sink: FrameSink) {}

  push(chunk: Uint8Array, time: number | undefined): void {
    const bytes = chunk.subarray(this.skip);
    this.skip -= chunk.length - bytes.length;
    if (this.foreign || bytes.length === 0) return;
    // A view would keep a whole chunk of the file for as long as it waits.
    this.parts.push({ bytes: bytes.slice(), time });
    this.length += bytes.length;
    this.hasNews = true;
    if (this.parts.length > MAX_PARTS) this.parts = [{ bytes: this.unread(), time }];
    if (this.length >= this.wanted) this.read();
  }

  gap(length: number): void {
    this.read();
    const bytes = this.inStep ? this.unread() : NO_BYTES;
    const end = bytes.length > this.framing! ? frameEnd(bytes, 0, this.framing!) : undefined;
    if (end !== undefined) this.deliver(bytes, 0, end);
    // A gap that ends within the frame that it cuts leaves the next in its place.
    const owed = (end === undefined ? this.skip : end - bytes.length) - length;
    this.inStep &&= owed >= 0;
    this.skip = Math.max(owed, 0);
    this.drop(this.length);
    this.wanted = 0;
  }

  /** Reads all that can be read without more bytes. */
  read(): void {
    if (!this.hasNews) return;
    this.hasNews = false;
    const bytes = this.unread();
    let at = 0;
    for (;;) {
      if (!this.inStep) at = this.search(bytes, at);
      if (!this.inStep) break;
      const end = this.readFrame(bytes, at);
      if (end === 'invalid') {
        this.inStep = false;
        at++;
      } else if (end <= bytes.length) {
        at = end;
      } else {
        this.wanted = end - at;
        break;
      }
    }
    this.drop(at);
  }

  private unread(): Uint8Array {
    return this.length > 0 ? concat(this.parts.map(({ bytes }) => bytes)) : NO_BYTES;
  }

  private drop(count: number): void {
    const { parts } = this;
    if (!this.framing) this.foreign ||= (this.searched += count) >= MAX_SEARCH_BYTES;
    this.length -= count;
    let whole = 0;
    while (whole < parts.length && parts[whole].bytes.length <= count) count -= parts[whole++].bytes.length;
    parts.splice(0, whole);
    if (count > 0) parts[0].bytes = parts[0].bytes.subarray(count);
  }

  /** Where reading goes on or, if it is still out of step, the first byte that is worth keeping. */
  private search(bytes: Uint8Array, from: number): number {
    const rest = bytes.subarray(from);
    const found = findFrames(rest, this.framing, this.sources);
    if (found) {
      this.framing = found.framing;
      this.inStep = true;
      return from + found.at;
    }
    const kept = rest.length < MAX_SEARCH_BYTES ? rest.length : this.framing ? MAX_SEARCH_BYTES / 2 : 0;
    this.wanted = Math.min(SEARCH_GROWTH * kept, MAX_SEARCH_BYTES);
    return bytes.length - kept;
  }

  /** Reads the frame or message at `at`, and returns its end. One that lies beyond `bytes` has not been read. */
  private readFrame(bytes: Uint8Array, at: number): number | 'invalid' {
    const framing = this.framing!;
    if (at + framing >= bytes.length) return at + framing + 1;
    if (framing === Framing.interleaved && bytes[at] !== DOLLAR) {
      if (LINE_ENDS.includes(bytes[at])) return at + 1;
      const message = parseRtspMessage(bytes.subarray(at));
      if (typeof message === 'string') return message === 'short' ? bytes.length + 1 : message;
      if (at + message.length <= bytes.length) this.sink.message(message);
      return at + message.length;
    }
    const end = frameEnd(bytes, at, framing);
    if (end !== undefined && end <= bytes.length) this.deliver(bytes, at, end);
    return end ?? 'invalid';
  }

  private deliver(bytes: Uint8Array, at: number, end: number): void {
    const data = bytes.subarray(at + this.framing!, end);
    if (!isRtpOrRtcp(data[0])) return;
    if (data.length >= RTP_HEADER_BYTES && this.sources.size < MAX_SOURCES) this.sources.add(sourceAt(data, 0));
    const channel = this.framing === Framing.interleaved ? bytes[at + 1] : 0;
    let reached = 0;
    const last = this.parts.find((part) => (reached += part.bytes.length) >= end) ?? this.parts.at(-1)!;
    this.sink.packet({ data, channel, truncated: end > bytes.length, time: last.time });
  }
}
