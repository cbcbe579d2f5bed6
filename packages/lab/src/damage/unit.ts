/** Bytes from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A part of a file that is lost or kept as one. */
export interface Unit {
  readonly spans: readonly Span[];
  /** The picture that it belongs to, or starts in, counted within its view in decoding order. */
  readonly picture: number;
  /** 0 for the left or only view, 1 for the right. */
  readonly view: number;
  /** Which slice of the picture it is. */
  readonly slice: number;
  /** Of a packet: its RTP source, within which `picture` is counted. */
  readonly source?: number;
}
