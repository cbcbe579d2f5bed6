// FFmpeg is the judge: it must read every splice without complaint, and get the copied frames exactly.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { psnr } from '@framemend/metrics';
import { describe, expect, test } from 'vitest';
import { corpus, hasCorpus, hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { decodeAll, isSlice, unitsOf } from '../../decoder/test/decoding.js';
import { encode } from '../../decoder/test/x264.js';
import { findX264 } from '../../framemend/src/node/x264.js';
import { Splicer } from '../src/index.js';

const START_CODE = Buffer.from([0, 0, 0, 1]);
const bytesOf = ({ views }) => Buffer.concat(views[0].planes.map(({ data }) => data));

function played(samples) {
  const input = Buffer.concat(samples.flatMap(({ units }) => units.flatMap((unit) => [START_CODE, unit])));
  const args = [
    '-v',
    'error',
    '-strict',
    '1',
    '-f',
    'h264',
    '-i',
    '-',
    '-vf',
    'setpts=N/TB',
    '-r',
    '1',
    '-f',
    'rawvideo',
    '-',
  ];
  const { stdout, stderr } = spawnSync('ffmpeg', args, { input, maxBuffer: 1 << 28 });
  expect(String(stderr)).toBe('');
  return stdout;
}

/** Splices with the frames that `isDamaged` picks taken for damaged. Its `marks` are `=` for exact frames and `~` for near ones. */
async function splice(units, isDamaged, startX264?) {
  const frames = await decodeAll(units, { withCoding: true, views: 1 });
  const [samples, notices] = [[], []];
  const splicer = new Splicer((sample) => void samples.push(sample), {
    startX264,
    onNotice: (text) => notices.push(text),
  });
  for (const [time, frame] of frames.entries()) {
    const [{ planes, pictures, inheritsDamage }] = frame.views;
    const damage = { lostMacroblocks: pictures[0].lostMacroblocks, inherited: inheritsDamage || isDamaged(time) };
    await splicer.add({ ...frame, planes, damage, time });
  }
  await splicer.finish();
  const [output, size] = [played(samples), bytesOf(frames[0]).length];
  expect(output.length / size).toBe(frames.length);
  const marks = frames.map((frame, index) => {
    const [luma] = frame.views[0].planes;
    const [wanted, got] = [bytesOf(frame), output.subarray(index * size, (index + 1) * size)];
    const whole = (data) => ({ data, width: luma.width, height: 1.5 * luma.height, stride: luma.width });
    return wanted.equals(got) ? '=' : psnr(whole(wanted), whole(got)) > 32 ? '~' : '!';
  });
  return { marks: marks.join(''), samples, notices, counts: splicer.counts, output, size };
}

const from = (first, last) => (index) => index >= first && index <= last;
const REGULAR = 'crf=20:keyint=8:min-keyint=8:scenecut=0:b-adapt=0';
// The height is no whole number of macroblocks.
const clip = (parameters, frames = 24) =>
  unitsOf(encode(`${REGULAR}:${parameters}`, { frames, filter: 'scale=176:100' }));

describe.skipIf(!hasFfmpeg())('with FFmpeg', () => {
  describe.each(['ours', 'x264'])('recoded by %s', (coder) => {
    const run = (units, isDamaged) => splice(units, isDamaged, coder === 'x264' ? findX264('test') : undefined);

    test.each([
      ['Baseline', 'bframes=0:cabac=0:8x8dct=0:weightp=0:ref=3', from(11, 12), '===========~~~~~========'],
      ['a closed GOP with a pyramid', 'bframes=3:ref=4:cqm=jvt', from(12, 12), '=========~~~~~~~========'],
      ['open GOPs', 'bframes=3:open-gop=1:ref=4', from(4, 4), '=~~~~~~~================'],
      ['open GOPs in CAVLC', 'bframes=3:open-gop=1:cabac=0:direct=temporal', from(4, 4), '=~~~~~~~================'],
      [
        'interlaced open GOPs',
        'bframes=3:open-gop=1:tff=1:nal-hrd=vbr:vbv-maxrate=900:vbv-bufsize=900',
        from(4, 4),
        '=~~~~~~~================',
      ],
      ['one reference, bottom field first', 'bframes=0:ref=1:bff=1', from(0, 2), '~~~~~~~~================'],
      ['only I frames', 'keyint=1', from(3, 4), '===~~==================='],
    ])('%s', async (_, parameters, isDamaged, marks) => {
      expect((await run(clip(parameters), isDamaged)).marks).toBe(marks);
    });
  });

  test('an intact stream keeps its slices, byte for byte', async () => {
    const units = clip('bframes=3:open-gop=1:slices=2');
    const { samples, marks } = await splice(units, () => false);
    const slices = samples.flatMap((sample) => sample.units.map((data) => ({ data }))).filter(isSlice);
    expect(Buffer.concat(slices.map(({ data }) => data))).toEqual(
      Buffer.concat(units.filter(isSlice).map(({ data }) => data)),
    );
    expect(marks).toBe('='.repeat(24));
    expect(samples.filter(({ key }) => key).map(({ time }) => time)).toEqual([0, 8, 16]);
  });

  test.each(['interlaced=0', 'tff=1'])('a lost B frame costs only itself, with %s', async (interlace) => {
    const units = clip(`bframes=3:b-pyramid=none:${interlace}`);
    const lost = units.filter((unit) => isSlice(unit) && unit.data[0] >> 5 === 0)[9];
    const { marks, counts } = await splice(
      units.filter((unit) => unit !== lost),
      () => false,
    );
    // It is painted flat, which an encoder may well get exactly.
    expect(marks).toMatch(/^=+~?=+$/);
    expect(counts).toEqual({ copied: 23, recoded: 1 });
  });

  test('a player can start at each key frame', async () => {
    const { samples, output, size } = await splice(clip('bframes=3:open-gop=1:ref=4'), from(4, 4));
    const keys = samples.filter(({ key }) => key);
    expect(keys.map(({ time }) => time)).toEqual([0, 1, 8, 16]);
    for (const key of keys.slice(1, 3))
      expect(played(samples.slice(samples.indexOf(key))).equals(output.subarray(key.time * size))).toBe(true);
  });

  test('after intra refresh, copying resumes and becomes exact again', async () => {
    const stream = encode('crf=20:keyint=6:intra-refresh=1:bframes=0:ref=1', {
      frames: 40,
      filter: 'scale=176:112,loop=1:20',
    });
    const { marks, counts, notices } = await splice(unitsOf(stream), from(2, 3));
    expect(marks).toMatch(/^==~{14,30}=+$/);
    expect(counts.recoded).toBe(14);
    expect(notices).toEqual([expect.stringMatching(/until the next refresh/)]);
  });

  test('slice groups, which FFmpeg cannot read, are coded again', async () => {
    const { marks, notices } = await splice(unitsOf(fs.readFileSync(testData('intra-fmo.264'))), () => false);
    expect(marks).toMatch(/^~+$/);
    expect(notices).toEqual([expect.stringMatching(/slice groups/)]);
  });

  test.skipIf(!hasCorpus()).each(['CABA3_Sony_C', 'MR4_TANDBERG_C', 'MR1_BT_A'])(
    'all of %s is copied',
    async (name) => {
      const { marks } = await splice(unitsOf(fs.readFileSync(corpus(`conformance/${name}.264`))), () => false);
      expect(marks).toMatch(/^=+$/);
    },
  );
});
