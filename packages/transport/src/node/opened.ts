// What `openInput` takes and gives.
import type { InputFile } from '@framemend/io/node';
import type { DemuxOptions, VideoInput } from '../input.js';

export interface RtspOptions {
  /** How the packets of `rtsp://` travel. Default: by UDP, or by TCP if that is refused or brings nothing. */
  readonly rtspTransport?: 'udp' | 'tcp';
  /** How many seconds an RTSP server has to answer, or to send a packet. Default 10. */
  readonly rtspTimeout?: number;
}

export interface InputOptions extends DemuxOptions, RtspOptions {
  /** How many seconds a live RTP input waits for a missing packet. Default 0.1. */
  readonly reorderWait?: number;
  /** A network input ends after this many seconds without a datagram. Default: never. */
  readonly idleTimeout?: number;
}

/** The video of a file, pipe or socket. */
export interface OpenInput extends VideoInput, Omit<InputFile, 'bytes'> {
  /** For a network input, whose sender waits for nobody: the seconds since the data last taken from it arrived. */
  behind?(): number;
}
