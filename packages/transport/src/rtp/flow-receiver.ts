import type { NalUnit } from '@framemend/bitstream-model';
import type { Datagram } from '../capture/datagram.js';
import type { RtpPacket } from './packet.js';

/** Turns the datagrams of the chosen flow into NAL units. */
export interface Receiver {
  /** `resent` says that the packet is a retransmission, which counts only if it fills a gap. */
  push(datagram: Datagram, packet: RtpPacket | undefined, resent?: boolean): void;
  /** Moves the clock of a live input, in seconds. */
  advance?(time: number): void;
  take(): NalUnit[];
  /** The next unit as far as it has come, if it may be whole. That the sender is `silent` is one sign of it. */
  unfinished?(silent: boolean): NalUnit | undefined;
  end(): NalUnit[];
}
