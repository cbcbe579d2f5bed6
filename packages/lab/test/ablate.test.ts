// What an ablation says beside its figures, and FFmpeg's column.
import fs from 'node:fs';
import path from 'node:path';
import { ablate } from '@framemend/lab/node';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { hasFfmpeg, root, testData } from '../../../tools/testing/environment.js';
import { scratchFolder } from '../../../tools/testing/scratch.js';
import { bench } from './support.js';

const { at, read, write } = scratchFolder();

async function run(name, experiment) {
  const file = write(`${name}.json`, { seeds: 1, worstPictures: 0, ...experiment });
  const { warning } = await ablate(file, bench, { output: at(name) });
  return { warning, ...JSON.parse(read(name, 'results.json')) };
}

describe('holes and warnings', () => {
  let results;
  beforeAll(async () => {
    // The stream is 16 macroblocks wide, with a slice a row.
    const conceal = '({ scene, mbX }) => mbX < 4 && scene.picture.planes.every(({ data }) => data.fill(9))';
    write(
      'mine.mjs',
      `export default [
      { name: 'quarter', summary: '', parameters: {}, conceal: ${conceal} },
      { kind: 'classifier', name: 'halves', summary: '', parameters: {}, classes: ['west', 'east'],
        classify: ({ mbX }) => (mbX < 8 ? 'west' : 'east') }];`,
    );
    const halves = { classifier: { use: 'halves' }, default: [{ use: 'quarter' }], east: [{ use: 'copy' }] };
    results = await run('holes', {
      plugins: ['mine.mjs'],
      clips: [{ name: 'clip', stream: testData('stereo.264'), pictures: 4 }],
      losses: [
        { drop: '2:4', view: 'left' },
        { name: 'late', drop: '20:4' },
      ],
      configs: [
        { name: 'mine', base: halves },
        'copy',
        { name: 'idle', base: 'copy', replace: { filter: 'smooth-borders' } },
        { base: 'motion-class', without: ['filter'] },
      ],
    });
  });

  test('holes are counted by class and step', () => {
    const { holes } = results.summary.find(({ clip, config }) => !clip && config === 'mine');
    expect(holes.filter(({ share }) => share > 0)).toEqual([
      { class: 'west', step: 'quarter', holes: 4, share: 0.25 },
      { class: 'west', step: 'last-resort', holes: 4, share: 0.25 },
      { class: 'east', step: 'copy', holes: 8, share: 0.5 },
    ]);
  });

  test('each trap gets one warning, and a filter left out on purpose gets none', () => {
    const expected = [
      /^Nothing was lost .* in 1 of 2 damaged streams \("clip" with "late"\)/,
      /^"mine" left 25.0 % of its holes to the last resort \(in west\)/,
      /^In "idle", the filter "smooth-borders" never runs/,
      /^"copy" and "idle" scored exactly alike/,
    ];
    expect(results.warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
    expect(results.warning).toBe(results.warnings.join('\n'));
  });

  test.each([
    ['report.html', /quarter 25.0.%, last-resort 25.0.%/],
    ['report.md', /\| west +\| +50.0 % \| quarter 25.0 %, last-resort 25.0 %/],
    ['summary.csv', /lastResortShare,"west.quarter","west.last-resort","east.copy"[^]*,16,0.25,0.25,0.25,0.5,/],
    ['trials.csv', /lastResortShare,"west.quarter","west.last-resort","east.copy"[^]*,16,0.25,0.25,0.25,0.5,/],
  ])('%s has both', (name, shares) => {
    expect(read('holes', name)).toMatch(shares);
    expect(read('holes', name)).toMatch(/left 25.0 % of its holes to the last resort/);
    expect(read('holes', name)).toMatch(/Nothing was lost/);
  });
});

/** The pictures that came out as the loss-free decode has them. */
const exact = ({ psnrYByPicture: { left } }) => left.flatMap((psnr, picture) => (psnr > 68 ? [picture] : []));
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

test('an outage up to an IDR picture shifts nothing', async () => {
  // high.264 has B pictures, and an IDR picture at 0 and 12.
  const { trials } = await run('outage', {
    clips: [{ stream: testData('high.264') }],
    losses: [{ outage: 4, at: 8 }],
    configs: ['copy'],
  });
  expect(exact(trials[0])).toEqual(expect.arrayContaining(range(12, 24)));
});

describe.skipIf(!hasFfmpeg())('ffmpeg', () => {
  test('its frames are in their places, with B pictures and in a transport stream', async () => {
    const { trials } = await run('aligned', {
      clips: [{ stream: testData('high.264') }, { name: 'ts', stream: testData('high.ts') }],
      losses: [{ outage: 3, at: 3 }],
      configs: ['ffmpeg'],
    });
    for (const trial of trials) {
      expect(trial.picturesHeld).toBeGreaterThan(0);
      expect(exact(trial)).toEqual(expect.arrayContaining([0, ...range(12, 24)]));
      expect(trial).toMatchObject({ pictures: 24, concealMsPerPicture: null, decodeMsPerPicture: expect.any(Number) });
    }
  });

  test('told to copy, it scores as copy does; left alone, it does better', async () => {
    const { trials, warnings } = await run('beside', {
      clips: [{ stream: testData('sample.264'), pictures: 8 }],
      losses: [{ drop: '2:7,3,5:9' }],
      configs: ['ffmpeg', { base: 'ffmpeg', set: { ec: 'favor_inter' } }, 'copy'],
      worstPictures: 1,
    });
    const [guessing, copying, ours] = trials.map(({ psnrY }) => psnrY);
    expect(copying).toBeCloseTo(ours, 1);
    expect(guessing).toBeGreaterThan(ours);
    expect(warnings.join()).not.toContain('too few pictures');
    expect(read('beside/report.html')).toContain('alt="ffmpeg"');
  });

  test("the manual's first experiment runs as it stands", async () => {
    const [, text] = /```json\n([^]*?)```/.exec(fs.readFileSync(path.join(root, 'docs/lab.md'), 'utf8'));
    fs.symlinkSync(testData(''), at('test-data'));
    const { summary, warnings } = await run('swap', { ...JSON.parse(text), seeds: 1 });
    const [, , { config, holes }] = summary;
    expect([config, warnings]).toEqual(['motion-class minimum-span=sobel-adt', []]);
    expect(holes.find(({ step }) => step === 'sobel-adt').holes).toBeGreaterThan(0);
  });

  test.each([
    [{ clips: [{ stream: testData('intra-fmo.264') }] }, 'it cannot read slice groups'],
    [{ clips: [{ stream: testData('stereo.264') }] }, 'give the experiment "view": "left"'],
    [{ configs: [{ base: 'ffmpeg', set: { ec: '-i' } }] }, 'expected one or more of guess_mvs'],
    [{ configs: [{ base: 'ffmpeg', without: ['filter'] }] }, 'ffmpeg has no steps'],
  ])('is refused where it would mislead: %#', async (changes, message) => {
    const experiment = { clips: [{ stream: testData('high.264') }], losses: [{ percent: 9 }], configs: ['ffmpeg'] };
    await expect(run('refused', { ...experiment, ...changes })).rejects.toThrow(message);
    expect(fs.existsSync(at('refused/report.html'))).toBe(false);
  });
});

test('a missing FFmpeg is named before any work', async () => {
  vi.stubEnv('PATH', at());
  const running = run('absent', {
    clips: [{ stream: testData('high.264') }],
    losses: [{ percent: 9 }],
    configs: ['ffmpeg'],
  });
  await expect(running.finally(vi.unstubAllEnvs)).rejects.toThrow('configs[0]: FFmpeg is not on the PATH');
});
