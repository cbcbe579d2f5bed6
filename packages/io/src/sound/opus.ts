export const OPUS_RATE = 48_000;
/** In milliseconds, by the top five bits of a packet (RFC 6716, table 2). */
// prettier-ignore
const OPUS_FRAMES = [
  10, 20, 40, 60, 10, 20, 40, 60, 10, 20, 40, 60, 10, 20, 10, 20,
  2.5, 5, 10, 20, 2.5, 5, 10, 20, 2.5, 5, 10, 20, 2.5, 5, 10, 20,
];

/** In seconds (RFC 6716, 3.1). */
export function opusDuration(payload: Uint8Array): number {
  const frames = [1, 2, 2, payload[1] & 0x3f][payload[0] & 3];
  return (frames * OPUS_FRAMES[payload[0] >> 3]) / 1000;
}

/** The identification header (RFC 7845, 5.1) of one or two channels, with nothing to skip. */
export const opusHead = (channels: number): Uint8Array =>
  Uint8Array.of(
    ...new TextEncoder().encode('OpusHead'),
    1,
    channels,
    0,
    0,
    OPUS_RATE & 0xff,
    OPUS_RATE >> 8,
    0,
    0,
    0,
    0,
    0,
  );
