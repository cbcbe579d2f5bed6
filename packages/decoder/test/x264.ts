import { execFileSync } from 'node:child_process';
import { testData } from '../../../tools/testing/environment.js';

export const ffmpeg = (args, input?) =>
  execFileSync('ffmpeg', ['-v', 'error', '-threads', '1', ...args, '-'], { input, maxBuffer: 1 << 28 });

export function encode(parameters, { filter = 'scale=176:112', format = 'yuv420p', frames = 20 } = {}) {
  const x264 = ['-c:v', 'libx264', '-x264-params', `threads=1:${parameters}`];
  return ffmpeg([
    '-i',
    testData('sample.264'),
    '-frames:v',
    String(frames),
    '-vf',
    filter,
    '-pix_fmt',
    format,
    ...x264,
    '-f',
    'h264',
  ]);
}
