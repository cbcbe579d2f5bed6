import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { collect } from '../../transport/test/support.js';
import { ConfigError, builtIns, conceal, type ConcealOptions } from '../src/index.js';
import { md5, workspace } from './support.js';

const { ffmpeg } = workspace();
const load = (name: string) => fs.readFileSync(testData(name));
const framesOf = (name: string, options: ConcealOptions = {}) =>
  collect(conceal(load(name), { strategy: 'copy', ...options }));
const rows = ({ data, width, height, stride }) =>
  Array.from({ length: height }, (_, y) => data.subarray(y * stride, y * stride + width));
const hash = (...frames) => md5(Buffer.concat(frames.flatMap(({ planes }) => planes.flatMap(rows))));
const isDamaged = ({ damage }) => damage.lostMacroblocks > 0 || damage.inherited;

describe.skipIf(!hasFfmpeg())('against FFmpeg', () => {
  const decoded = (name: string, ...args: string[]) =>
    md5(ffmpeg('-i', testData(name), ...args, '-f', 'rawvideo', '-'));

  test('frames own their samples, so they can be kept', async () => {
    expect(hash(...(await framesOf('high.264')))).toBe(decoded('high.264'));
  });

  test.each([
    ['sbs', 'right', 'crop=128:144:128:0'],
    ['tb', 'left', 'crop=256:72:0:0'],
    ['sbs', 'tb', 'split[a][b];[a]crop=128:144:0:0[l];[b]crop=128:144:128:0[r];[l][r]vstack'],
    ['frames', 'right', 'select=mod(n\\,2),setpts=N/24/TB'],
    ['sbs', undefined, 'null'],
  ])('a stream packed as %s gives the view %s', async (stereo, view, filter) => {
    expect(hash(...(await framesOf('high.264', { stereo, view })))).toBe(decoded('high.264', '-vf', filter));
  });

  test.each([
    ['sbs', 'hstack'],
    ['tb', 'vstack'],
  ])('two streams are packed as %s', async (view, stack) => {
    const frames = await framesOf('high.264', { right: load('high.ts'), view });
    const filter = `[0]settb=1/24,setpts=N[l];[1]settb=1/24,setpts=N[r];[l][r]${stack}`;
    expect(hash(...frames)).toBe(
      decoded('high.264', '-i', testData('high.ts'), '-filter_complex', filter, '-fps_mode', 'passthrough'),
    );
  });
});

test('a frame that is reported undamaged is exact', async () => {
  const [whole, repaired] = [await framesOf('high.ts'), await framesOf('high-damaged.ts')];
  expect(repaired).toHaveLength(whole.length);
  expect(new Set(repaired.map(isDamaged))).toEqual(new Set([true, false]));
  for (const frame of repaired.filter((frame) => !isDamaged(frame))) expect(hash(frame)).toBe(hash(whole[frame.index]));
});

test('freeze repeats the last undamaged frame, and drop leaves the damaged ones out', async () => {
  const shown = await framesOf('high-damaged.ts');
  const clean = shown.filter((frame) => !isDamaged(frame));
  expect(clean.length).toBeLessThan(shown.length);
  const frozen = await framesOf('high-damaged.ts', { onDamage: 'freeze' });
  expect(frozen.map((frame) => hash(frame))).toEqual(
    shown.map(({ index }) => hash(clean.findLast((frame) => frame.index <= index))),
  );
  expect(frozen.map((frame) => frame.frozen)).toEqual(shown.map(isDamaged));
  const kept = await framesOf('high-damaged.ts', { onDamage: 'drop' });
  expect(kept.map(({ index }) => index)).toEqual(clean.map(({ index }) => index));
});

test('both views of an instant come together, and the second is announced', async () => {
  const notices: string[] = [];
  const frames = await framesOf('stereo-damaged.264', { onNotice: (message) => notices.push(message) });
  const right = await framesOf('stereo-damaged.264', { view: 'right' });
  expect(hash(...frames.map(({ views }) => views[1]))).toBe(hash(...right));
  expect(hash(...frames)).not.toBe(hash(...right));
  expect(notices).toEqual([expect.stringContaining('second view')]);
});

test('a mono stream has no right view', async () => {
  await expect(framesOf('high.264', { view: 'right' })).rejects.toThrow(/only one view/);
});

test('an endless source is read only as far as needed, and then released', async () => {
  let [copies, released] = [0, false];
  function* endless() {
    try {
      for (; ; copies++) yield load('high.264');
    } finally {
      released = true;
    }
  }
  for await (const { index } of conceal(endless())) if (index === 30) break;
  expect(copies).toBeLessThan(4);
  expect(released).toBe(true);
});

test('wrong options throw from the call', () => {
  const bytes = load('high.264');
  expect(() => conceal(bytes, { strategy: 'bam' })).toThrow(/unknown strategy "bam"; choose from auto/);
  expect(() => conceal(bytes, { lookahead: -1 })).toThrow(/from 0 to 16/);
  expect(() => conceal(bytes, { pipelines: builtIns.parse({ intra: [{ use: 'none' }] }) })).toThrow(ConfigError);
});
