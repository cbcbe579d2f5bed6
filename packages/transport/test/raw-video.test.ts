import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createPlane, cropPlane } from '@framemend/bitstream-model';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { y4mFrame, y4mHeader, yuvFrame } from '../../output/src/raw-writer.js';
import { readRawVideo } from '../src/index.js';
import { collect, inChunks, join } from './support.js';

const format = {
  width: 2,
  height: 2,
  frameRate: { numerator: 30000, denominator: 1001 },
  sampleAspect: { numerator: 4, denominator: 3 },
  fullRange: true,
  fieldOrder: 'bottom-first',
  chromaLocation: 0,
};
const luma = cropPlane(createPlane(4, 2, Uint8Array.of(0, 1, 2, 0, 0, 3, 4, 0)), { x: 1, y: 0, width: 2, height: 2 });
const planes = [luma, createPlane(1, 1, Uint8Array.of(5)), createPlane(1, 1, Uint8Array.of(6))];
const file = join(y4mHeader(format), ...y4mFrame(planes), ...y4mFrame(planes));

test('writes cropped planes without their padding', () => {
  expect([...join(...yuvFrame(planes))]).toEqual([1, 2, 3, 4, 5, 6]);
});

test('reads back what it wrote', async () => {
  const frames = await collect(readRawVideo(inChunks(file, 7)));
  expect(frames.map((frame) => frame.format)).toEqual([format, format]);
  expect(frames[1].planes.map(({ data }) => [...data])).toEqual([[1, 2, 3, 4], [5], [6]]);
});

test.skipIf(!hasFfmpeg())('FFmpeg reads the rate, aspect, range and field order', () => {
  const entries = 'stream=r_frame_rate,sample_aspect_ratio,color_range,field_order';
  const args = ['-v', 'error', '-show_entries', entries, '-of', 'csv=p=0', '-'];
  expect(execFileSync('ffprobe', args, { input: file, encoding: 'utf8' }).trim()).toBe('4:3,pc,bb,30000/1001');
});

test('raw YUV needs a size that fits', async () => {
  const raw = new Uint8Array(12);
  expect(await collect(readRawVideo(raw, { width: 2, height: 2 }))).toHaveLength(2);
  await expect(collect(readRawVideo(raw))).rejects.toThrow(/needs its size/);
  await expect(collect(readRawVideo(raw, { width: 4, height: 4 }))).rejects.toThrow(/middle of a 4x4 frame/);
});

test.each([
  ['W2 H2 C422', /422 is not supported/],
  ['W99999 H2', /level 6.2/],
])('refuses Y4M with %s', async (fields, message) => {
  await expect(collect(readRawVideo(Buffer.from(`YUV4MPEG2 ${fields}\n`)))).rejects.toThrow(message);
});
