import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { bytes, ffmpeg, hex, inChunks, read } from './support.js';

const slicesOf = ({ units }) => units.filter(({ data }) => [1, 5].includes(data[0] & 31));
const contents = (result) => slicesOf(result).map(({ data }) => hex(data));
const remux = (ending: string, ...args: string[]) => ffmpeg(ending, '-i', testData('high.ts'), '-c', 'copy', ...args);
const encode = (ending: string, ...args: string[]) =>
  ffmpeg(ending, '-f', 'lavfi', '-i', 'testsrc=s=64x64:d=0.2', '-pix_fmt', 'yuv420p', ...args);

describe.skipIf(!hasFfmpeg())('what FFmpeg writes', () => {
  test.each([
    ['ts', 'mpeg-ts', []],
    ['m2ts', 'm2ts', []],
    ['mp4', 'mp4', []],
    ['mp4', 'mp4', ['-movflags', 'frag_keyframe+empty_moov']],
    ['mov', 'mp4', []],
    ['mkv', 'matroska', []],
  ])('as .%s (%s %s) has the slices of the bare stream, with their times', async (ending, container, args) => {
    const bare = contents(await read(remux('h264')));
    const file = remux(ending, ...args);
    for (const source of [file, inChunks(file, 999)]) {
      const result = await read(source);
      expect(result.container).toBe(container);
      expect(contents(result)).toEqual(bare);
      const times = slicesOf(result)
        .map(({ pts }) => pts)
        .sort((a, b) => a - b);
      expect(times.at(-1) - times[0]).toBeCloseTo(23 / 24, 2);
    }
  });

  test.each([
    ['mp4', ['-movflags', 'faststart']],
    ['mp4', ['-movflags', 'frag_keyframe+empty_moov']],
    ['mkv', []],
  ])('a truncated .%s %s yields what it has', async (ending, args) => {
    const file = remux(ending, ...args);
    const whole = contents(await read(file));
    const cut = file.subarray(0, Math.floor(0.8 * file.length));
    const present = whole.filter((slice) => hex(cut).includes(slice));
    expect(present.length).toBeGreaterThan(5);
    expect(contents(await read(cut)).slice(0, present.length)).toEqual(present);
  });

  test('an MP4 file cut off before its index says so', async () => {
    const file = remux('mp4');
    await expect(read(file.subarray(0, file.length >> 1))).rejects.toThrow(/no index/);
  });

  const hevc = ['-c:v', 'libx265', '-x265-params', 'log-level=none'];
  test.each([
    ['hevc', hevc, /HEVC/],
    ['ts', hevc, /HEVC/],
    ['mp4', hevc, /HEVC/],
    ['m2v', [], /MPEG-2/],
    ['ts', [], /MPEG-2/],
    ['m4v', ['-f', 'm4v'], /MPEG-4/],
    ['webm', ['-c:v', 'libvpx'], /VP8/],
    ['avi', [], /AVI/],
    ['y4m', [], /Y4M/],
  ])('.%s with %s is refused by name', async (ending, args, message) => {
    await expect(read(encode(ending, ...args))).rejects.toThrow(message);
  });
});

test.each([
  ['nothing', bytes(''), /empty/],
  ['text', fs.readFileSync(new URL(import.meta.url)), /not H.264/],
  ['slices alone', bytes('00000001 419a2233 00000001 419a4455'), /no sequence parameter set/],
  ['HEVC without its parameter sets', bytes('00000001 0201d011 00000001 0201d022'), /HEVC/],
])('%s is refused', async (_, source, message) => {
  await expect(read(source)).rejects.toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
  );
});
