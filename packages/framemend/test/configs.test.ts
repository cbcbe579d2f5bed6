// Configs that extend others, and classes of one's own, as a user meets them.
import fs from 'node:fs';
import { defineClassifier } from '@framemend/registry';
import { describe, expect, test } from 'vitest';
import { testData } from '../../../tools/testing/environment.js';
import { builtIns, conceal } from '../src/index.js';
import { loadPipelines } from '../src/node.js';
import { workshop } from './lab/support.js';
import { md5 } from './support.js';

const { at, read, write, run, attempt } = workshop();
const damaged = testData('high-damaged.264');
const ADT = { extend: 'motion-class', intra: [{ use: 'sobel-adt', filtered: true }] };

async function framesOf(options) {
  const frames = [];
  for await (const frame of conceal(fs.readFileSync(damaged), options)) frames.push(frame);
  return frames;
}
const videoOf = async (options) =>
  md5(Buffer.concat((await framesOf(options)).flatMap(({ planes }) => planes.map(({ data }) => data))));

describe('extend', () => {
  fs.mkdirSync(at('configs/bases'), { recursive: true });
  write('configs/bases/adt.json', ADT);
  write('configs/top.json', { extend: 'bases\\adt.json' });

  test('gives the bytes of the preset that is written out in full', async () => {
    const expected = await videoOf({ strategy: 'motion-class-adt' });
    expect(await videoOf({ strategy: 'motion-class' })).not.toBe(expected);
    expect(await videoOf({ pipelines: builtIns.configure(ADT) })).toBe(expected);
    expect(await videoOf({ pipelines: await loadPipelines({ extend: at('configs/top.json') }) })).toBe(expected);
    run('conceal -s configs/top.json -o out.yuv', damaged);
    expect(md5(fs.readFileSync(at('out.yuv')))).toBe(expected);
  });

  test('a file that is extended is an input, and is never overwritten', () => {
    expect(attempt('conceal -s configs/top.json -o out.yuv --report configs/bases/adt.json', damaged).stderr).toContain(
      'overwrite',
    );
    expect(JSON.parse(read('configs/bases/adt.json'))).toEqual(ADT);
  });

  test('a circle gets one line, by whichever name it closes', () => {
    write('configs/a.json', { extend: 'bases/b.json' });
    write('configs/bases/b.json', { extend: '../a.json' });
    expect(attempt('conceal -s configs/a.json -o out.yuv', damaged)).toMatchObject({
      status: 1,
      stderr:
        'framemend: configs extend one another in a circle: configs/a.json extends bases/b.json extends ../a.json\n',
    });
  });

  test.each([
    [{ extend: 'absent.json' }, /top.json: extend: cannot read .*absent.json/],
    [{ extend: 'bad.json' }, 'top.json: extend: bad.json: line 1, column 2: expected }'],
    [{ extend: 'wrong.json' }, 'top.json: extend: wrong.json: intra[0].use: there is no strategy "x"'],
  ])('a mistake is named with the file that has it: %j', async (config, message) => {
    write('bad.json', '{');
    write('wrong.json', { intra: [{ use: 'x' }] });
    await expect(loadPipelines(write('top.json', config))).rejects.toThrow(message);
  });
});

test('a filter that no step uses gets a notice', async () => {
  const notices = [];
  const pipelines = builtIns.configure({ extend: 'bma', filter: { use: 'smooth-borders' } });
  await framesOf({ pipelines, onNotice: (notice) => notices.push(notice) });
  expect(notices).toEqual(['the filter "smooth-borders" never runs, since no step has "filtered": true']);
});

describe("a classifier's own classes", () => {
  const halves = { name: 'halves', summary: '', parameters: {}, classes: ['west', 'east'] };
  const config = { extend: 'wavg', classifier: { use: 'halves' }, west: [{ use: 'copy' }] };

  test('choose the pipeline, and are named in the damage', async () => {
    const registry = builtIns.with(defineClassifier({ ...halves, classify: ({ mbX }) => (mbX < 8 ? 'west' : 'east') }));
    const frames = await framesOf({ pipelines: registry.configure(config) });
    const lost = frames.flatMap(({ damage }) => damage.pictures.flatMap((picture) => picture.lost));
    expect(new Set(lost.map((hole) => [hole.address % 16 < 8, hole.class, hole.strategy].join()))).toEqual(
      new Set(['true,west,copy', 'false,east,wavg']),
    );
  });

  test('are in the report and the listing', () => {
    write('halves.mjs', `export default { ...${JSON.stringify(halves)}, kind: 'classifier', classify: () => 'east' };`);
    write('halves.json', config);
    run('conceal --plugin halves.mjs -s halves.json -o out.yuv --report report.json', damaged);
    expect(JSON.parse(read('report.json')).summary.classes).toEqual({ east: 33 });
    expect(run('strategies --plugin halves.mjs').stdout).toMatch(/halves:.*\n +classes +west, east, lostPicture/);
  });
});
