import { spawnSync } from 'node:child_process';
import { createPlane, cropPlane } from '@framemend/bitstream-model';
import { meanSquaredError, psnr, ssim } from '@framemend/metrics';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';

const planeOf = (width, height, sample) =>
  createPlane(
    width,
    height,
    Uint8Array.from({ length: width * height }, (_, i) => sample(i % width, Math.floor(i / width))),
  );

test('a hand-worked error', () => {
  const a = createPlane(2, 2, Uint8Array.of(10, 20, 30, 40));
  const b = createPlane(2, 2, Uint8Array.of(11, 17, 30, 44));
  expect(meanSquaredError(a, b)).toBe(6.5);
  expect(psnr(a, b)).toBeCloseTo(40.0017, 4);
});

test('the extremes', () => {
  const [black, white] = [0, 255].map((value) => planeOf(40_000, 8, () => value));
  expect([psnr(black, white), psnr(white, white), ssim(white, white)]).toEqual([0, Infinity, 1]);
});

test('samples between rows are left out', () => {
  const inner = cropPlane(
    planeOf(32, 16, (x, y) => x * y),
    { x: 4, y: 2, width: 16, height: 12 },
  );
  const same = planeOf(16, 12, (x, y) => (x + 4) * (y + 2));
  expect([psnr(inner, same), ssim(same, inner)]).toEqual([Infinity, 1]);
});

test('planes that cannot be compared are refused', () => {
  expect(() => psnr(createPlane(8, 8), createPlane(8, 9))).toThrow('8x8 plane with a 8x9');
  expect(() => ssim(createPlane(7, 8), createPlane(7, 8))).toThrow('8x8 samples or more');
});

describe.skipIf(!hasFfmpeg())('against FFmpeg', () => {
  const [width, height] = [70, 50];
  const a = planeOf(width, height, (x, y) => 60 + 60 * Math.sin(x / 5) * Math.cos(y / 7));
  const b = planeOf(width, height, (x, y) => a.data[y * width + x] + ((x * 7 + y * y) % 13));

  test.each([
    ['psnr', psnr, /PSNR y:([\d.]+)/],
    ['ssim', ssim, /SSIM Y:([\d.]+)/],
  ])('%s', (filter, metric, pattern) => {
    const halves = `split[a][b];[a]crop=iw:ih/2:0:0[top];[b]crop=iw:ih/2:0:ih/2[bottom];[top][bottom]${filter}`;
    const input = `-cpuflags 0 -f rawvideo -pix_fmt gray -s ${width}x${2 * height} -i -`.split(' ');
    const { stderr } = spawnSync('ffmpeg', [...input, '-filter_complex', halves, '-f', 'null', '-'], {
      input: Buffer.concat([a.data, b.data]),
    });
    expect(metric(a, b)).toBeCloseTo(Number(pattern.exec(stderr.toString())[1]), 5);
  });
});
