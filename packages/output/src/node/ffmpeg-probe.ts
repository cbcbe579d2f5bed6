import type { Orientation } from '@framemend/bitstream-model';
import { orientationOf } from '@framemend/io';
import { SELF_CONTAINED_FORMATS } from '@framemend/io/node';
import { askFfmpeg } from './ffmpeg-installed.js';

/** What FFmpeg sees in the file that the sound comes from. */
export interface Probe {
  /** The time that FFmpeg takes for the file's zero, in seconds on the file's clock. */
  readonly start: number;
  /** Such as `mov`, or `mpegts`, in whose sound FFmpeg closes up long jumps. Absent if it cannot open the file. */
  readonly demuxer: string | undefined;
  /** The indices of its sound streams. */
  readonly sounds: readonly number[];
  readonly subtitles: readonly { readonly index: number; readonly codec: string }[];
  /** When it was recorded. */
  readonly date: Date | undefined;
  /** For frames that do not state their own. FFmpeg prints only an angle, so a mirroring is not seen. */
  readonly orientation: Orientation | undefined;
}

/** Opens a local file, whatever its name looks like, and nothing that the file refers to. */
export const inputArguments = (path: string, flags: readonly string[]): string[] => [
  ...flags,
  ...['-protocol_whitelist', 'file', '-format_whitelist', `mpegts,mov,matroska,${SELF_CONTAINED_FORMATS}`],
  ...['-i', `file:${path}`],
];

/** Reads the description that FFmpeg prints, since many installations come without ffprobe. */
export function probe(path: string, program: number | undefined, flags: readonly string[] = []): Probe {
  const text = String(askFfmpeg('-hide_banner', ...inputArguments(path, flags)).stderr);
  const section = text
    .split(/^ {2}(?=Program \d|No Program)/m)
    .find((part) => part.match(/^Program (\d+)/)?.[1] === `${program}`);
  // A stream that is listed but never sent has no sample rate, and cannot be copied.
  const sounds = [...(section ?? text).matchAll(/^ +Stream #0:(\d+)\S*: Audio: .* \d+ Hz/gm)];
  const subtitles = [...(section ?? text).matchAll(/^ +Stream #0:(\d+)\S*: Subtitle: (\w+)/gm)];
  const date = new Date(/^ {4}creation_time *: (.+)/m.exec(text)?.[1] ?? NaN);
  return {
    subtitles: subtitles.map(([, index, codec]) => ({ index: Number(index), codec })),
    date: Number.isNaN(date.getTime()) ? undefined : date,
    start: Number(/^ +Duration: .*start: (-?[\d.]+)/m.exec(text)?.[1] ?? 0),
    demuxer: /^Input #0, (\w+)/m.exec(text)?.[1],
    sounds: sounds.map(([, index]) => Number(index)),
    orientation: orientationOf(false, -Number(/^ +display ?matrix: rotation of (-?[\d.]+)/im.exec(text)?.[1] ?? 0)),
  };
}
