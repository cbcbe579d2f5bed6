// What a server sends on an RTSP connection: replies, requests of its own, and packets (RFC 2326, 4, 10.12).
import { NO_BYTES, ascii, concat, uint16 } from '../bytes.js';
import { RTP_VERSION } from '../rtp/packet.js';

const KIB = 1024;
const MAX_HEAD_BYTES = 16 * KIB;
const MAX_BODY_BYTES = 256 * KIB;

const PACKET_MARK = '$'.charCodeAt(0);
const PACKET_HEADER_BYTES = 4;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
/** Enough of a line to tell whether it begins a message. */
const TELLING_BYTES = 20;
const MESSAGE_START = /^(RTSP\/\d|[A-Z_]{4,13} (\*|\/|rtsp))/;

export interface Message {
  /** Of a reply. A request has `method` instead. */
  readonly status?: number;
  readonly method?: string;
  /** By their names in lower case. A header may be repeated. */
  readonly headers: ReadonlyMap<string, readonly string[]>;
  readonly body: string;
}

/** RTP or RTCP. */
export interface ChannelPacket {
  readonly channel: number;
  readonly data: Uint8Array;
}

export const headerOf = ({ headers }: Message, name: string): string | undefined => headers.get(name)?.[0];

/** The server has broken the protocol or a limit. The message goes on from the server's name. */
export class ProtocolError extends Error {}

/** Where the empty line after the headers ends, if it has come. */
function headEnd(bytes: Uint8Array): number | undefined {
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) {
    const next = at + (bytes[at + 1] === CARRIAGE_RETURN ? 2 : 1);
    if (bytes[next] === LINE_FEED) return next + 1;
  }
  return undefined;
}

function parseHead(text: string): Omit<Message, 'body'> {
  const [first, ...lines] = text.replace(/\r?\n[ \t]+/g, ' ').split(/[\r\n]+/);
  const headers = new Map<string, string[]>();
  for (const line of lines) {
    const colon = line.indexOf(':');
    const name = line.slice(0, colon).trim().toLowerCase();
    if (colon > 0) headers.set(name, [...(headers.get(name) ?? []), line.slice(colon + 1).trim()]);
  }
  const [word, status] = first.split(/ +/);
  return word.startsWith('RTSP/') ? { status: Number(status) || 0, headers } : { method: word, headers };
}

/** Cuts a connection's bytes into messages and packets. Cameras garble them under load, so what is neither is skipped. */
export class MessageReader {
  private rest = NO_BYTES;
  private begun = false;

  *push(chunk: Uint8Array): Generator<Message | ChannelPacket> {
    this.rest = this.rest.length > 0 ? concat([this.rest, chunk]) : chunk;
    while (this.rest.length > PACKET_HEADER_BYTES) {
      const found = this.rest[0] === PACKET_MARK ? this.packet() : this.message();
      if (found === 'short') return;
      if (found !== 'neither') {
        this.begun = true;
        yield found;
      } else if (this.begun || [LINE_FEED, CARRIAGE_RETURN].includes(this.rest[0])) {
        this.rest = this.rest.subarray(1);
      } else {
        throw new ProtocolError(`does not speak RTSP${ascii(this.rest, 0, 4) === 'HTTP' ? ', but HTTP' : ''}`);
      }
    }
  }

  private packet(): ChannelPacket | 'short' | 'neither' {
    const { rest } = this;
    const end = PACKET_HEADER_BYTES + uint16(rest, 2);
    if (rest[PACKET_HEADER_BYTES] >> 6 !== RTP_VERSION) return 'neither';
    if (end > rest.length) return 'short';
    this.rest = rest.subarray(end);
    return { channel: rest[1], data: rest.subarray(PACKET_HEADER_BYTES, end) };
  }

  private message(): Message | 'short' | 'neither' {
    const { rest } = this;
    const start = ascii(rest, 0, TELLING_BYTES);
    if (!MESSAGE_START.test(start))
      return rest.length < TELLING_BYTES && /^[A-Z][ -~]*$/.test(start) ? 'short' : 'neither';
    const bodyStart = headEnd(rest.subarray(0, MAX_HEAD_BYTES));
    if (bodyStart === undefined) {
      if (rest.length < MAX_HEAD_BYTES) return 'short';
      throw new ProtocolError(`sent headers of over ${MAX_HEAD_BYTES / KIB} KiB`);
    }
    const head = parseHead(ascii(rest, 0, bodyStart));
    const length = Math.max(parseInt(head.headers.get('content-length')?.[0] ?? '', 10) || 0, 0);
    if (length > MAX_BODY_BYTES) throw new ProtocolError(`sent a reply of over ${MAX_BODY_BYTES / KIB} KiB`);
    if (bodyStart + length > rest.length) return 'short';
    this.rest = rest.subarray(bodyStart + length);
    return { ...head, body: new TextDecoder().decode(rest.subarray(bodyStart, bodyStart + length)) };
  }
}

/** A packet as it is sent on the connection. */
export const interleaved = ({ channel, data }: ChannelPacket): Uint8Array =>
  concat([Uint8Array.of(PACKET_MARK, channel, data.length >> 8, data.length), data]);

/** A message without a body, with the headers that have a value. */
export function messageBytes(firstLine: string, headers: Readonly<Record<string, string | undefined>>): Uint8Array {
  const lines = Object.entries(headers).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`));
  // Parts of it are the server's own words, which must not add lines.
  const text = [firstLine, ...lines, '', ''].map((line) => line.replace(/[\r\n]/g, '')).join('\r\n');
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
