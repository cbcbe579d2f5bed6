/** The payload of a UDP datagram. */
export interface Datagram {
  readonly data: Uint8Array;
  /** Where it went, as `HOST:PORT`. */
  readonly address?: string;
  /** Where it came from, in the same form. */
  readonly source?: string;
  /** The capture kept only its start. */
  readonly truncated?: boolean;
}

/** Datagrams in order of arrival. */
export interface DatagramBatch {
  readonly datagrams: readonly Datagram[];
  /** When they arrived, in seconds. A live source gives it, and also sends empty batches while nothing arrives. */
  readonly time?: number;
}
