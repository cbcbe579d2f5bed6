// How RTP lies in a TCP connection, and where it is found again when the capture begins or resumes anywhere.
import { uint16, uint32 } from '../bytes.js';
import { RTP_HEADER_BYTES, RTP_VERSION } from '../rtp/packet.js';
import { namesRtsp } from './rtsp-message.js';

/**
 * How many bytes come before each packet, ending in its length: `$` and a channel too where it is interleaved with
 * RTSP (RFC 2326, section 10.12), nothing else where it is framed (RFC 4571).
 */
export const Framing = { interleaved: 4, framed: 2 } as const;
export type Framing = (typeof Framing)[keyof typeof Framing];

export const DOLLAR = 0x24;
/** A source's next packet is looked for among so many frames, and its number at most so far on. */
const MAX_FRAMES_APART = 64;
const MAX_SEQUENCE_STEP = 16;

export const isRtpOrRtcp = (firstByte: number): boolean => firstByte >> 6 === RTP_VERSION;

/** STUN and DTLS share a framed connection with RTP (RFC 7983, section 7). */
const isStunOrDtls = (firstByte: number): boolean => firstByte <= 3 || (firstByte >= 20 && firstByte <= 63);

/** Where the frame at `at` ends, if it can be one. Its header and first byte must be in sight. */
export function frameEnd(bytes: Uint8Array, at: number, framing: Framing): number | undefined {
  const start = at + framing;
  const length = uint16(bytes, start - 2);
  const plausible =
    framing === Framing.interleaved
      ? bytes[at] === DOLLAR
      : length === 0 || isRtpOrRtcp(bytes[start]) || isStunOrDtls(bytes[start]);
  return plausible ? start + length : undefined;
}

/** The SSRC and payload type of the packet at `at`, as one number. */
export const sourceAt = (bytes: Uint8Array, at: number): number => uint32(bytes, at + 8) * 128 + (bytes[at + 1] & 0x7f);

function holdsRtp(bytes: Uint8Array, at: number, framing: Framing): boolean {
  const start = at + framing;
  if (start + RTP_HEADER_BYTES > bytes.length || !isRtpOrRtcp(bytes[start])) return false;
  return uint16(bytes, start - 2) >= RTP_HEADER_BYTES && (framing === Framing.framed || bytes[at] === DOLLAR);
}

/** Whether the frames from `first` on lead to another packet of the same source. Other data never does by chance. */
function isFollowedUp(bytes: Uint8Array, first: number, framing: Framing): boolean {
  let at = frameEnd(bytes, first, framing);
  for (let frames = 0; at !== undefined && at + framing < bytes.length && frames < MAX_FRAMES_APART; frames++) {
    if (holdsRtp(bytes, at, framing) && sourceAt(bytes, at + framing) === sourceAt(bytes, first + framing)) {
      const step = (uint16(bytes, at + framing + 2) - uint16(bytes, first + framing + 2)) & 0xffff;
      return step > 0 && step <= MAX_SEQUENCE_STEP;
    }
    at = frameEnd(bytes, at, framing);
  }
  return false;
}

/** The first of the frames that lead up to the one at `first`. They may be of sources that have shown only once. */
function earliest(bytes: Uint8Array, first: number, framing: Framing): number {
  for (let at = first - 1; at >= 0; at--) {
    if (holdsRtp(bytes, at, framing) && frameEnd(bytes, at, framing) === first) first = at;
  }
  return first;
}

interface FrameStart {
  readonly at: number;
  readonly framing: Framing;
}

/** The first place in `bytes` at which a frame or an RTSP message surely begins. `known` is the framing, if it has shown. */
export function findFrames(
  bytes: Uint8Array,
  known: Framing | undefined,
  sources: ReadonlySet<number>,
): FrameStart | undefined {
  const isFrame = (at: number, framing: Framing): boolean =>
    holdsRtp(bytes, at, framing) &&
    ((sources.size > 0 && sources.has(sourceAt(bytes, at + framing))) || isFollowedUp(bytes, at, framing));
  const found = (at: number, framing: Framing): FrameStart => ({ at: earliest(bytes, at, framing), framing });
  const { interleaved, framed } = Framing;
  for (let at = 0; at + RTP_HEADER_BYTES < bytes.length; at++) {
    if (known !== framed && (bytes[at] === DOLLAR ? isFrame(at, interleaved) : namesRtsp(bytes, at)))
      return found(at, interleaved);
    if (known !== interleaved && isRtpOrRtcp(bytes[at + framed]) && isFrame(at, framed)) return found(at, framed);
  }
  return undefined;
}
