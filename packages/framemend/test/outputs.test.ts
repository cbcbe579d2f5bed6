import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { md5, workspace } from './support.js';

const { file, read, write, run, ffmpeg } = workspace();
const lavfi = (graph: string) => ['-f', 'lavfi', '-i', graph];

/** How many seconds after the picture turns white the sound begins. */
function soundDelay(name: string) {
  const filters = ['-vf', 'negate,blackdetect=d=0', '-af', 'silencedetect=d=0.1'];
  const { stderr } = spawnSync('ffmpeg', ['-copyts', '-i', file(name), ...filters, '-f', 'null', '-'], {
    encoding: 'utf8',
  });
  return Number(/silence_end: (\S+)/.exec(stderr)[1]) - Number(/black_start:(\S+)/.exec(stderr)[1]);
}

describe.skipIf(!hasFfmpeg())('through FFmpeg', () => {
  // The video starts half a second after the sound, and skips some frames. Both change at 2 s.
  const video = lavfi(
    "color=black:s=64x64:r=25:d=3,negate=enable='gte(t,2)',select='gte(t,0.5)*not(between(t,1,1.5))'",
  );
  const sound = lavfi("sine=d=3,volume=0:enable='lt(t,2)'");

  test.each([
    ['ts', 'mp4'],
    ['mp4', 'mkv'],
    ['mkv', 'mp4'],
  ])('the sound of a .%s is copied into a .%s, in sync', (from, to) => {
    ffmpeg(...video, ...sound, '-vsync', 'passthrough', '-c:v', 'libx264', '-c:a', 'aac', `in.${from}`);
    expect(run(['conceal', `in.${from}`, '-o', `out.${to}`]).status).toBe(0);
    expect(Math.abs(soundDelay(`out.${to}`) - soundDelay(`in.${from}`))).toBeLessThan(0.025);
    const ending = (name: string) => md5(ffmpeg('-i', name, '-vn', '-c', 'copy', '-f', 'adts', '-').subarray(-4000));
    expect(ending(`out.${to}`)).toBe(ending(`in.${from}`));
  });

  test('sound that MP4 cannot hold is converted', () => {
    ffmpeg(...video, ...sound, '-vsync', 'passthrough', '-c:v', 'libx264', '-c:a', 'pcm_mulaw', 'law.mov');
    expect(run(['conceal', 'law.mov', '-o', 'law.mp4']).stderr).toMatch(/converted to AAC/);
    expect(Math.abs(soundDelay('law.mp4') - soundDelay('law.mov'))).toBeLessThan(0.025);
  });

  test('a change of size is kept in .yuv, and fitted to the first size in Y4M', () => {
    const part = (size: string) => ffmpeg(...lavfi(`color=white:s=${size}:r=2:d=1`), '-f', 'h264', '-');
    write('sizes.264', Buffer.concat([part('64x32'), part('96x96')]));
    run(['conceal', 'sizes.264', '-o', 'sizes.yuv']);
    expect(read('sizes.yuv').length).toBe(2 * 1.5 * (64 * 32 + 96 * 96));
    expect(run(['conceal', 'sizes.264', '-o', 'sizes.y4m']).stderr).toMatch(/size changes to 96x96/);
    const frames = ffmpeg('-i', 'sizes.y4m', '-f', 'rawvideo', '-');
    const lastRow = frames.subarray(3 * 1.5 * 64 * 32).subarray(0, 64);
    expect([...lastRow]).toEqual([...Array(16).fill(16), ...Array(32).fill(235), ...Array(16).fill(16)]);
  });
});
