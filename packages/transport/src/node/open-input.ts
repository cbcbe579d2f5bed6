import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import { openInputFile } from '@framemend/io/node';
import { seekable } from '../bytes.js';
import { demuxWith, type OtherReader } from '../demux.js';
import type { InputOptions, OpenInput } from './opened.js';
import type { OtherContainer } from './other-container.js';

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
  let other: OtherContainer | undefined;
  let closed = false;
  const load = async (): Promise<OtherContainer> => {
    other ??= new (await import('./other-container.js')).OtherContainer(path);
    if (closed) other.close();
    return other;
  };
  const onDemand: OtherReader = {
    recognises: async () => (await load()).recognises(),
    async *read(...input) {
      yield* (await load()).read(...input);
    },
  };
  return {
    ...demuxWith(bytes, options, onDemand),
    live,
    progress: () => (path && other?.bytesRead ? Math.min(other.bytesRead / seekable(bytes)!.size, 1) : progress()),
    close() {
      close();
      // From a pipe, FFmpeg still gives what it has been given.
      closed = !live;
      if (closed) other?.close();
    },
  };
}
