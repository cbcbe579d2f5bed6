/** The payload of a UDP datagram, or an RTP or RTCP packet out of a TCP connection or a dump. */
export interface Datagram {
  readonly data: Uint8Array;
  /** Where it went, as `HOST:PORT`. */
  readonly address?: string;
  /** Where it came from, in the same form. */
  readonly source?: string;
  /** The capture kept only its start. */
  readonly truncated?: boolean;
  /** When it was captured, in seconds on the capture's clock. A live one has the time of its batch instead. */
  readonly time?: number;
  /** Only in TCP: its channel, or 0 where the connection has none. */
  readonly channel?: number;
  /** The session description that RTSP gave for it, earlier in the capture. */
  readonly sdp?: string;
}

/** The `HOST` of `HOST:PORT`. */
export const hostOf = (address: string): string => address.slice(0, address.lastIndexOf(':'));

/** Datagrams in order of arrival. */
export interface DatagramBatch {
  readonly datagrams: readonly Datagram[];
  /** When they arrived, in seconds. A live source gives it, and also sends empty batches while nothing arrives. */
  readonly time?: number;
}
