import { spawnSync } from 'node:child_process';
import { InputError, type Orientation } from '@framemend/bitstream-model';
import { orientationOf } from '@framemend/io';
import { SELF_CONTAINED_FORMATS } from '@framemend/io/node';

/** What the installed FFmpeg can do. */
export interface Abilities {
  readonly hasX264: boolean;
  /** The flag that says how timestamps are passed on; version 5.1 renamed it. */
  readonly syncFlag: string;
}

/** What FFmpeg sees in the file that the sound comes from. */
export interface Probe {
  /** The time that FFmpeg takes for the file's zero, in seconds on the file's clock. */
  readonly start: number;
  /** Such as `mov`, or `mpegts`, in whose sound FFmpeg closes up long jumps. Absent if it cannot open the file. */
  readonly demuxer: string | undefined;
  /** The indices of its sound streams. */
  readonly sounds: readonly number[];
  /** For frames that do not state their own. FFmpeg prints only an angle, so a mirroring is not seen. */
  readonly orientation: Orientation | undefined;
}

const MAX_OUTPUT_BYTES = 1 << 26;

/** Opens a local file, whatever its name looks like, and nothing that the file refers to. */
export const inputArguments = (path: string, flags: readonly string[]): string[] => [
  ...flags,
  ...['-protocol_whitelist', 'file', '-format_whitelist', `mpegts,mov,matroska,${SELF_CONTAINED_FORMATS}`],
  ...['-i', `file:${path}`],
];

const run = (...args: string[]): ReturnType<typeof spawnSync> =>
  spawnSync('ffmpeg', args, { stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: MAX_OUTPUT_BYTES });

export function findFfmpeg(target: string): Abilities {
  const { error, stdout, stderr } = run('-encoders');
  if (error) {
    throw new InputError(`writing ${target} needs FFmpeg, which is not on the PATH; install it, or write .y4m or .yuv`);
  }
  const [, major = 99, minor = 0] = /libavformat\s+(\d+)\.\s*(\d+)/.exec(String(stderr)) ?? [];
  const old = Number(major) * 1000 + Number(minor) < 59_027;
  return { hasX264: /\slibx264\s/.test(String(stdout)), syncFlag: old ? '-vsync' : '-fps_mode' };
}

/** Reads the description that FFmpeg prints, since many installations come without ffprobe. */
export function probe(path: string, program: number | undefined, flags: readonly string[] = []): Probe {
  const text = String(run('-hide_banner', ...inputArguments(path, flags)).stderr);
  const section = text
    .split(/^ {2}(?=Program \d|No Program)/m)
    .find((part) => part.match(/^Program (\d+)/)?.[1] === `${program}`);
  // A stream that is listed but never sent has no sample rate, and cannot be copied.
  const sounds = [...(section ?? text).matchAll(/^ +Stream #0:(\d+)\S*: Audio: .* \d+ Hz/gm)];
  return {
    start: Number(/^ +Duration: .*start: (-?[\d.]+)/m.exec(text)?.[1] ?? 0),
    demuxer: /^Input #0, (\w+)/m.exec(text)?.[1],
    sounds: sounds.map(([, index]) => Number(index)),
    orientation: orientationOf(false, -Number(/^ +display ?matrix: rotation of (-?[\d.]+)/im.exec(text)?.[1] ?? 0)),
  };
}
