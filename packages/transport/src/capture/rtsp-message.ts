import { ascii } from '../bytes.js';

const MAX_HEAD_BYTES = 8 << 10;
const MAX_BODY_BYTES = 64 << 10;
const [CAPITAL_R, SLASH] = [0x52, 0x2f];
/** As much of a first line as tells a message from other bytes. */
const TELLING_BYTES = 32;

/** What a captured request or reply of RTSP (RFC 2326, section 4) says about the media. */
export interface RtspMessage {
  /** In bytes, with its body. */
  readonly length: number;
  readonly sdp?: string;
  /** The port of the client to which a reply to SETUP sends RTP in UDP. */
  readonly clientPort?: number;
}

/** Whether the protocol's name stands at `at`, as it does in the first line of every message. */
export const namesRtsp = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === CAPITAL_R && bytes[at + 4] === SLASH && /^RTSP\/\d\.\d\s/.test(ascii(bytes, at, 9));

/** Whether `bytes` begins with a status line, or with a method and its address. */
export const beginsMessage = (bytes: Uint8Array): boolean =>
  namesRtsp(bytes, 0) || /^[A-Z_]+ (rtsp|\* )/.test(ascii(bytes, 0, TELLING_BYTES));

/** The message at the start of `bytes`. `short` asks for more of them, as does a length beyond theirs. */
export function parseRtspMessage(bytes: Uint8Array): RtspMessage | 'short' | 'invalid' {
  if (!beginsMessage(bytes)) return bytes.length < TELLING_BYTES ? 'short' : 'invalid';
  const text = ascii(bytes, 0, MAX_HEAD_BYTES);
  const blankLine = /\n\r?\n/.exec(text);
  if (!blankLine) return text.length < MAX_HEAD_BYTES ? 'short' : 'invalid';
  const head = text.slice(0, blankLine.index + blankLine[0].length);
  const bodyBytes = Number(/^content-length:[ \t]*(\d+)/im.exec(head)?.[1] ?? 0);
  if (bodyBytes > MAX_BODY_BYTES) return 'invalid';
  const length = head.length + bodyBytes;
  if (bytes.length < length) return { length };
  const isSdp = /^content-type:[ \t]*application\/sdp/im.test(head);
  const port = /^transport:.*\bclient_port=(\d{1,5})/im.exec(head)?.[1];
  return {
    length,
    sdp: isSdp ? new TextDecoder().decode(bytes.subarray(head.length, length)) : undefined,
    clientPort: port === undefined ? undefined : Number(port),
  };
}
