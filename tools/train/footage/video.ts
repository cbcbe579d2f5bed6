// Raw video, and the only footage that the networks may learn from.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { corpus, neededFromCorpus } from '../../corpus/folder.mjs';

/** Planar frames, one after another. */
export interface Video {
  readonly width: number;
  readonly height: number;
  readonly format: 'yuv420p' | 'yuv444p';
  readonly data: Uint8Array;
}

export const frameBytes = ({ width, height, format }: Omit<Video, 'data'>): number =>
  width * height * (format === 'yuv444p' ? 3 : 1.5);

export const frameCount = (video: Video): number => video.data.length / frameBytes(video);

export const trainingClips = (): string[] =>
  fs
    .readdirSync(neededFromCorpus('training'))
    .filter((name) => name.endsWith('.mp4'))
    .sort()
    .map((name) => corpus(`training/${name}`));

/** Runs FFmpeg on a file or on raw video, and returns what it writes to standard output. */
export function ffmpeg(source: string | Video, ...options: string[]): Uint8Array {
  const input =
    typeof source === 'string'
      ? ['-r', '25', '-i', source]
      : ['-f', 'rawvideo', '-pix_fmt', source.format, '-s', `${source.width}x${source.height}`, '-i', '-'];
  return execFileSync('ffmpeg', ['-v', 'error', '-threads', '1', ...input, '-an', ...options], {
    input: typeof source === 'string' ? undefined : source.data,
    maxBuffer: 2 ** 31,
  });
}

/** Up to `frames` frames of `source` after `filters`, scaled to cover the size and cropped to it. */
export function filtered(source: string | Video, shape: Omit<Video, 'data'>, frames: number, filters: string[]): Video {
  const size = `${shape.width}:${shape.height}`;
  const fit = [`scale=${size}:force_original_aspect_ratio=increase`, `crop=${size}`, `format=${shape.format}`];
  const options = ['-vf', [...filters, ...fit].join(','), '-vsync', 'passthrough', '-frames:v', String(frames)];
  return { ...shape, data: ffmpeg(source, ...options, '-f', 'rawvideo', '-') };
}
