import { InputError } from '@framemend/bitstream-model';
import { demux } from '../demux.js';
import type { DemuxOptions, VideoInput } from '../input.js';
import { openInputFile, type InputFile } from './input-file.js';

export interface InputOptions extends DemuxOptions {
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

/** Opens a path, `-` for standard input, `rtsp://…`, `udp://HOST:PORT` or `rtp://HOST:PORT`. The caller closes it. */
export async function openInput(name: string, options: InputOptions = {}): Promise<OpenInput> {
  const scheme = /^(\w{2,}):\/\//.exec(name)?.[1].toLowerCase();
  if (scheme === 'udp' || scheme === 'rtp' || scheme === 'rtsp')
    return (await import('./live-input.js')).openLiveInput(name, options);
  if (scheme) throw new InputError(`${scheme}:// is not supported, only files, rtsp://, udp:// and rtp://`);
  const { bytes, ...file } = openInputFile(name);
  return { ...file, ...demux(bytes, options) };
}
