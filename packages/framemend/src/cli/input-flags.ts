import { Option, type Command } from 'commander';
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
  readonly rtspTransport?: 'udp' | 'tcp';
  /** In seconds. */
  readonly rtspTimeout?: number;
}

export function withInput(command: Command): Command {
  return command
    .argument(
      '<in>',
      'a video file or a capture, - for standard input, rtsp://USER:PASSWORD@HOST/PATH, udp://HOST:PORT or rtp://HOST:PORT',
    )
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
    .option('--idle-timeout <seconds>', 'end when nothing has come for this long (default: never)', seconds)
    .addOption(
      new Option('--rtsp-transport <way>', 'how the packets travel (default: udp, or tcp if that fails)').choices([
        'udp',
        'tcp',
      ]),
    )
    .option('--rtsp-timeout <seconds>', 'how long the server has to answer or to send (default: 10)', seconds);
}
