import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { hasFfmpeg, root, testData } from '../testing/environment.js';
import { scratchFolder } from '../testing/scratch.js';

const { at, write } = scratchFolder();
const whole = fs.readFileSync(testData('high.264'));
const [OFFSET, LENGTH] = [whole.length >> 2, 300];
const [FIRST, COUNT] = [6, 10];
const PEER = 20;
const CASE = {
  name: 'small',
  suite: 'rows',
  source: 'whole.264',
  frames: 24,
  inputs: [{ stream: 'whole.264', drop: [[OFFSET, LENGTH]] }],
  scored: [[FIRST, COUNT]],
  peers: { worse: PEER - 5, better: PEER },
};

const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: 'pipe' });

function score(folder, ...args) {
  const options = { cwd: root, encoding: 'utf8', env: { ...process.env, FRAMEMEND_CORPUS: folder } };
  return spawnSync(process.execPath, ['out/score/run.mjs', '--cache', at('cache'), ...args], options);
}

beforeAll(() => {
  node('tools/score/bundle.mjs');
  write('whole.264', whole);
  write('cases.json', JSON.stringify([CASE, { ...CASE, name: 'long', suite: 'ts', frames: 25 }]));
});

test.skipIf(!hasFfmpeg())("the table has what FFmpeg's psnr filter finds in the command's output", () => {
  const { stdout } = score(at(), 'quality', '--only', 'small', '--save', at('saved'));
  const damaged = at('saved/small.264');
  expect(fs.readFileSync(damaged)).toEqual(Buffer.concat([whole.subarray(0, OFFSET), whole.subarray(OFFSET + LENGTH)]));

  node('packages/framemend/bin/framemend.js', 'conceal', damaged, '-o', at('out.y4m'));
  const inputs = ['out.y4m', 'whole.264'].flatMap((name) => ['-r', '25', '-i', at(name)]);
  const args = ['-v', 'error', ...inputs, '-lavfi', 'psnr=-', '-f', 'null', '-'];
  const figures = [...String(execFileSync('ffmpeg', args)).matchAll(/psnr_y:(\S+)/g)].slice(FIRST, FIRST + COUNT);
  const expected = figures.reduce((sum, [, text]) => sum + Math.min(Number(text) || Infinity, 68.13), 0) / COUNT;
  expect(expected).toBeLessThan(60);

  const row = stdout.split('\n').find((line) => line.startsWith('| 10 % of rows'));
  const [lossFree, peer, ours, gain] = row.split('|').slice(2).map(Number);
  expect([lossFree, peer]).toEqual([68.13, PEER]);
  expect(ours).toBeCloseTo(expected, 1);
  expect(gain).toBeCloseTo(expected - PEER, 1);
});

test.each([
  ['a wrong count of pictures', '', ['--config', 'copy', '--only', 'long'], 'long gave 24 pictures, not 25'],
  ['a missing corpus', 'absent', ['quality'], 'cases.json is missing. FRAMEMEND_CORPUS names'],
])('%s is named, and no table is printed', (_, folder, args, message) => {
  const { status, stdout, stderr } = score(at(folder), ...args);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr.trim().split('\n').at(-1)).toContain(message);
});
