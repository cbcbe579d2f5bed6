import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { collect } from '../../transport/test/support.js';
import { conceal } from '../src/index.js';

test.skipIf(!hasFfmpeg())('alternate frames keep their eyes when the stream is joined on a right one', async () => {
  const source = ['-f', 'lavfi', '-i', "color=s=32x32,geq=lum='50+150*mod(N,2)':cb=128:cr=128", '-frames:v', '6'];
  const x264 = ['-c:v', 'libx264', '-x264-params', 'frame-packing=5:keyint=1:qp=4', '-f', 'h264', '-'];
  const stream = execFileSync('ffmpeg', ['-v', 'error', ...source, ...x264]);
  const secondSps = stream.indexOf(Buffer.from([0, 0, 1, 0x67]), 8);
  const frames = await collect(conceal(stream.subarray(secondSps), { view: 'sbs' }));
  expect(frames.map(({ views }) => views.map(({ planes }) => planes[0].data[0]))).toEqual([
    [200, 200],
    [50, 200],
    [50, 200],
  ]);
});
