import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg } from '../../../tools/testing/environment.js';
import { decodeAll, isSlice, md5Of, typesOf, unitsOf } from './decoding.js';
import { encode, ffmpeg } from './x264.js';

const WOVEN = 'scale=176:64,tinterlace=merge';

describe.skipIf(!hasFfmpeg())('against FFmpeg', () => {
  test.each([
    ['MBAFF, top field first', 'tff=1:ref=3:crf=20', { filter: WOVEN }],
    ['MBAFF with CAVLC and temporal direct', 'bff=1:cabac=0:direct=temporal:slices=2', { filter: WOVEN }],
    ['MBAFF with constrained intra', 'tff=1:constrained-intra=1:intra-refresh=1:keyint=6:crf=35', { filter: WOVEN }],
    ['weights in a fade', 'weightp=2:bframes=3:ref=4', { filter: 'scale=176:112,fade=out:0:20' }],
    ['scaling matrices and all partitions', 'cqm=jvt:partitions=all:qp=12:chroma-qp-offset=5'],
    ['nearly lossless CAVLC', 'cabac=0:qp=1'],
    ['coarse, with strong deblocking', 'qp=48:deblock=6,6'],
    ['open groups and a deep pyramid', 'open-gop=1:keyint=9:bframes=8:b-adapt=0:ref=16'],
    ['a cropped size', 'slice-max-size=200', { filter: 'scale=90:70' }],
    ['a single macroblock', 'bframes=1', { filter: 'scale=16:16' }],
  ])('%s', async (_, parameters, options?) => {
    const stream = encode(parameters, options);
    const expected = ffmpeg(['-f', 'h264', '-i', '-', '-vsync', 'passthrough', '-f', 'rawvideo'], stream);
    expect(md5Of(await decodeAll(unitsOf(stream)))).toBe(createHash('md5').update(expected).digest('hex'));
  });

  test('gives the format of the stream', async () => {
    const stream = encode('bff=1:sar=16/11:fullrange=on:colorprim=bt709:frame-packing=3', { filter: WOVEN, frames: 2 });
    const [{ format, stream: info }] = await decodeAll(unitsOf(stream));
    expect(format).toMatchObject({
      width: 176,
      height: 128,
      fieldOrder: 'bottom-first',
      fullRange: true,
      packing: 'sbs',
    });
    expect(format).toMatchObject({ frameRate: { numerator: 12, denominator: 1 }, colour: { primaries: 1 } });
    expect(format.sampleAspect).toEqual({ numerator: 16, denominator: 11 });
    expect(info).toMatchObject({ profile: 'High', entropyCoding: 'CABAC', chromaFormat: '4:2:0', views: 1 });
  });

  test.each([
    ['10-bit', 'crf=30', 'yuv420p10le'],
    ['4:2:2', 'crf=30', 'yuv422p'],
    ['4:4:4', 'crf=30', 'yuv444p'],
    ['lossless', 'qp=0', 'yuv420p'],
  ])('refuses %s video by name', async (name, parameters, format) => {
    await expect(decodeAll(unitsOf(encode(parameters, { format, frames: 1 })))).rejects.toThrow(
      `${name} video is not supported`,
    );
  });

  test('a change of size leaves both parts whole', async () => {
    const parts = ['scale=64:48', 'scale=96:80'].map((filter) => unitsOf(encode('crf=25', { filter, frames: 6 })));
    const apart = [...(await decodeAll(parts[0])), ...(await decodeAll(parts[1]))];
    expect(md5Of(await decodeAll(parts.flat()))).toBe(md5Of(apart));
  });

  test('a late join to a stream with intra refresh starts at once and comes clean', async () => {
    const units = unitsOf(encode('intra-refresh=1:keyint=8:bframes=0:ref=1', { frames: 30 }));
    const fourth = units.indexOf(units.filter(isSlice)[3]);
    const [whole, joined] = [await decodeAll(units), await decodeAll(units.slice(fourth))];
    expect(joined).toHaveLength(27);
    expect(joined[0].views[0].inheritsDamage).toBe(true);
    expect(md5Of(joined.slice(-5))).toBe(md5Of(whole.slice(-5)));
  });

  test('any one picture of a B pyramid is found in its place when it is lost', async () => {
    const units = unitsOf(
      encode('keyint=12:min-keyint=12:scenecut=0:bframes=3:b-adapt=0', { filter: 'scale=64:48', frames: 36 }),
    );
    const whole = await decodeAll(units);
    const slices = units.filter(isSlice);
    for (const lost of slices.slice(12, 32)) {
      const frames = await decodeAll(units.filter((unit) => unit !== lost));
      const place = typesOf(frames).indexOf('_');
      expect(typesOf(frames)).toBe([...typesOf(whole)].with(place, '_').join(''));
      // What is reported as clean is exactly right.
      const clean = [...frames.keys()].filter((i) => i !== place && !frames[i].views[0].inheritsDamage);
      expect(clean.length).toBeGreaterThanOrEqual(whole.length - 12);
      expect(md5Of(clean.map((i) => frames[i]))).toBe(md5Of(clean.map((i) => whole[i])));
    }
  });

  test('an MBAFF frame is concealed as two fields, each from its own parity', async () => {
    const units = unitsOf(encode('tff=1:slices=4:bframes=0', { filter: WOVEN, frames: 3 }));
    const lost = units.filter(isSlice)[5];
    const seen = [];
    const conceal = ({ picture, references }) =>
      seen.push([picture.field, picture.planes[0].height, references.map(({ field }) => field).join()]);
    const frames = await decodeAll(
      units.filter((unit) => unit !== lost),
      { conceal },
    );
    expect(seen).toEqual([
      ['top', 64, 'top,bottom'],
      ['bottom', 64, 'bottom,top,top'],
    ]);
    expect(frames[1].views[0].pictures.map(({ lostMacroblocks }) => lostMacroblocks)).toEqual([11, 11]);
  });
});
