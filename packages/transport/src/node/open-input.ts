import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import { seekable } from '../bytes.js';
import { demuxWith } from '../demux.js';
import type { DemuxOptions, VideoInput } from '../input.js';
import { openInputFile, type InputFile } from './input-file.js';
import { OtherContainer } from './other-container.js';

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
  return openFile(name, options);
}

/** A name such as /dev/stdin would mean another file to FFmpeg. A file that has no name of its own is piped to it. */
function realPathOf(name: string): string | undefined {
  try {
    return name === '-' ? undefined : fs.realpathSync.native(name);
  } catch {
    return undefined;
  }
}

function openFile(name: string, options: InputOptions): OpenInput {
  const { bytes, live, progress, close } = openInputFile(name);
  const path = live ? undefined : realPathOf(name);
  const other = new OtherContainer(path);
  return {
    ...demuxWith(bytes, options, other),
    live,
    progress: () => (path && other.bytesRead > 0 ? Math.min(other.bytesRead / seekable(bytes)!.size, 1) : progress()),
    close() {
      close();
      // From a pipe, FFmpeg still gives what it has been given.
      if (!live) other.close();
    },
  };
}
