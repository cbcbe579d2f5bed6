import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { decodeWithFfmpeg, encodeScene, scenes } from './support.js';

describe.skipIf(!hasFfmpeg())('FFmpeg', () => {
  test.each([
    ['layers', { width: 96, height: 64 }, { qp: 28 }],
    ['layers', { width: 96, height: 64, views: 2 }, { qp: 20, gop: 4, sliceMbs: 0 }],
    ['layers', { width: 90, height: 50 }, { qp: 36, sliceMbs: 7 }],
    ['layers', { width: 2, height: 2 }, { qp: 10 }],
    ['noise', { width: 48, height: 32 }, { qp: 0 }],
    ['noise', { width: 48, height: 32 }, { qp: 17, sliceMbs: 0 }],
    ['extremes', { width: 64, height: 48 }, { qp: 0, sliceMbs: 0 }],
    ['extremes', { width: 64, height: 48 }, { qp: 51, sliceMbs: 0 }],
  ])('decodes %s at %o with %o as the encoder reconstructs it', (scene, format, options) => {
    const { stream, digests } = encodeScene(scenes[scene], format, options, 10);
    expect(decodeWithFfmpeg(stream)).toEqual(digests.map(([left]) => left));
  });

  test('finds the profile, frame rate, aspect and range', () => {
    const ratios = {
      frameRate: { numerator: 30000, denominator: 1001 },
      sampleAspect: { numerator: 12, denominator: 11 },
    };
    const { stream } = encodeScene(scenes.still, { width: 40, height: 22, fullRange: true, ...ratios }, {}, 3);
    const report = execFileSync('ffprobe', '-v error -show_streams -of json -f h264 -'.split(' '), { input: stream });
    expect(JSON.parse(report.toString()).streams[0]).toMatchObject({
      profile: 'Constrained Baseline',
      level: 30,
      width: 40,
      height: 22,
      r_frame_rate: '30000/1001',
      sample_aspect_ratio: '12:11',
      color_range: 'pc',
      has_b_frames: 0,
    });
  });
});
