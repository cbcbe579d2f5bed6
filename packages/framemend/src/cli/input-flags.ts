import type { Command } from 'commander';
import { integer, seconds } from './arguments.js';

/** The flags of every command that reads a stream. */
export interface InputFlags {
  readonly program?: number;
  readonly ssrc?: number;
  readonly sdp?: string;
  /** In milliseconds. */
  readonly reorderWait?: number;
  /** In seconds. */
  readonly idleTimeout?: number;
}

export function withInput(command: Command): Command {
  return command
    .argument('<in>', 'Annex B, MPEG-TS, pcap, pcapng, MP4, MOV or Matroska; - or udp://HOST:PORT or rtp://HOST:PORT')
    .optionsGroup('Choosing a stream:')
    .option(
      '--program <number>',
      'the program of a transport stream (default: the first with H.264)',
      integer(1, 0xffff),
    )
    .option('--ssrc <number>', 'the RTP stream, such as 0x1234 (default: the first with H.264)', integer(0, 0xffffffff))
    .option('--sdp <file>', 'the session description of RTP that carries no parameter sets')
    .optionsGroup('Live input:')
    .option('--reorder-wait <ms>', 'how long to wait for a missing RTP packet (default: 100)', integer(0, 10_000))
    .option('--idle-timeout <seconds>', 'end when no datagram has come for this long (default: never)', seconds);
}
