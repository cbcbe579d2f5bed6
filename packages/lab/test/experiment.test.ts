import fs from 'node:fs';
import path from 'node:path';
import { experimentSchema } from '@framemend/lab/node';
import { describe, expect, test } from 'vitest';
import { hasFfmpeg, root, testData } from '../../../tools/testing/environment.js';
import { loadPlan } from '../src/node/load-plan.js';
import { scratchFolder } from '../../../tools/testing/scratch.js';
import { bench } from './support.js';

const folder = scratchFolder();
const MINIMAL = { clips: [{ stream: testData('high.264') }], losses: [{ percent: 5 }], configs: ['copy'] };

function planOf(changes, overrides = {}) {
  const file = folder.write('experiment.json', Buffer.isBuffer(changes) ? changes : { ...MINIMAL, ...changes });
  return loadPlan(file, bench, overrides);
}

const variantsOf = async (entry) => (await planOf({ configs: [entry] })).variants;
const uses = (steps) => steps.map(({ use }) => use);

describe('configs', () => {
  test('a sweep gives every combination, and changes each use of the strategy', async () => {
    const variants = await variantsOf({
      base: 'motion-class',
      sweep: { 'boundary-match.maxSad': [100, 400], lookahead: [0, 2] },
    });
    expect(variants.map(({ name }) => name)).toEqual([
      'motion-class maxSad=100 lookahead=0',
      'motion-class maxSad=100 lookahead=2',
      'motion-class maxSad=400 lookahead=0',
      'motion-class maxSad=400 lookahead=2',
    ]);
    expect(variants[3]).toMatchObject({
      lookahead: 2,
      config: { staticBackground: [{ maxSad: 400 }, {}], dynamicForeground: [{ maxSad: 250 }, { maxSad: 400 }, {}] },
    });
  });

  test('steps are left out everywhere, in one class, or several together', async () => {
    const [everywhere, inOne, both] = await variantsOf({
      base: 'motion-class',
      without: ['subblocks', 'staticBackground.subblocks', ['bilinear', 'filter']],
    });
    expect(JSON.stringify(everywhere.config)).not.toContain('subblocks');
    expect([uses(inOne.config.staticBackground), uses(inOne.config.dynamicForeground).at(-1)]).toEqual([
      ['boundary-match'],
      'subblocks',
    ]);
    expect([both.name, uses(both.config.intra), both.config.filter]).toEqual([
      'motion-class without bilinear and filter',
      ['minimum-span'],
      undefined,
    ]);
  });

  test('a class that had the default pipeline gets its own when only it is changed', async () => {
    const [{ config }] = await variantsOf({
      base: { default: [{ use: 'copy' }, { use: 'wavg' }] },
      without: ['intra.copy'],
    });
    expect([uses(config.default), uses(config.intra)]).toEqual([['copy', 'wavg'], ['wavg']]);
  });

  test('a file, a strategy and a named change', async () => {
    folder.write('mine.json', { default: [{ use: 'wavg' }] });
    const { variants } = await planOf({
      configs: ['mine.json', 'subblocks', { name: 'rows', base: 'bma', set: { order: 'raster' } }],
    });
    expect(variants).toMatchObject([
      { name: 'mine', config: { default: [{ use: 'wavg' }] } },
      { name: 'subblocks', config: { default: [{ use: 'subblocks' }] } },
      { name: 'rows', config: { order: 'raster' } },
    ]);
  });
});

describe('replace', () => {
  const replaced = async (replace, base = 'motion-class') => (await variantsOf({ base, replace }))[0];

  test('a step, which hands on its filtering and its picture types', async () => {
    const { name, config } = await replaced({ 'minimum-span': 'sobel-adt' });
    expect([name, config.intra]).toEqual([
      'motion-class minimum-span=sobel-adt',
      [{ use: 'bilinear' }, { use: 'sobel-adt', filtered: true }],
    ]);
    expect((await replaced({ wavg: 'mdi' }, 'bma')).config.default[0]).toEqual({ use: 'mdi', pictures: ['I'] });
  });

  test('a step in one class, by several', async () => {
    const { config } = await replaced({
      'staticBackground.subblocks': [{ use: 'boundary-match', zero: true }, 'copy'],
    });
    expect(config.staticBackground.slice(1)).toEqual([{ use: 'boundary-match', zero: true }, { use: 'copy' }]);
    expect(uses(config.dynamicForeground)).toContain('subblocks');
  });

  test('a pipeline, and copy as a class or as a step', async () => {
    expect((await replaced({ intra: 'wavg' })).config.intra).toEqual([{ use: 'wavg' }]);
    const [asClass, asStep] = [await replaced({ 'copy.*': 'wavg' }), await replaced({ '*.copy': 'wavg' })];
    expect([asClass, asStep].map(({ config }) => uses([...config.copy, ...config.lostPicture]))).toEqual([
      ['wavg', 'motion-copy', 'copy'],
      ['wavg', 'motion-copy', 'wavg'],
    ]);
  });

  test('the classifier and the filter, before a sweep of the new steps', async () => {
    const about = "summary: '', parameters: {}";
    const classifier = `{ kind: 'classifier', name: 'rows', ${about}, classes: ['top', 'rest'], classify: () => 'top' }`;
    folder.write(
      'mine.mjs',
      `export default [${classifier}, { kind: 'filter', name: 'soft', ${about}, filter() {} }];`,
    );
    const entry = {
      base: 'motion-class',
      replace: { top: 'wavg', classifier: 'rows', filter: 'soft' },
      sweep: { 'top.wavg.reach': [2] },
    };
    const { variants } = await planOf({ plugins: ['mine.mjs'], configs: [entry] });
    expect(variants[0].config).toEqual({
      version: 1,
      classifier: { use: 'rows' },
      filter: { use: 'soft' },
      top: [{ use: 'wavg', reach: 2 }],
      lostPicture: [{ use: 'motion-copy' }, { use: 'copy' }],
    });
  });
});

test("extend starts at the experiment's folder, then at each file's", async () => {
  fs.mkdirSync(folder.at('deep'));
  folder.write('deep/base.json', { extend: 'bma', order: 'raster' });
  folder.write('deep/top.json', { extend: 'base.json' });
  const [{ config }] = await variantsOf({ base: { extend: 'deep/top.json', lostPicture: [] } });
  expect([config.order, config.lostPicture, uses(config.default)]).toEqual([
    'raster',
    [],
    ['wavg', 'boundary-match', 'wavg'],
  ]);
});

test('only an experiment with an outage or FFmpeg has timestamps unless it asks', async () => {
  const outage = { losses: [{ outage: [2, 8], at: 3 }] };
  const plans = [await planOf({}), await planOf(outage), await planOf({ ...outage, timestamps: false })];
  expect(plans.map(({ timestamps }) => timestamps)).toEqual([false, true, false]);
  expect(plans[1].losses.map(({ name }) => name)).toEqual(['outage of 2 at 3', 'outage of 8 at 3']);
});

test('losses are swept and named', async () => {
  folder.write('trace.txt', '001');
  const { losses } = await planOf({
    losses: [
      { percent: [5, 10], burst: [1, 3], view: 'right' },
      { pattern: 'trace.txt' },
      { drop: '4', unit: 'picture' },
    ],
  });
  expect(losses.map(({ name }) => name)).toEqual([
    '5 %, right view',
    '5 % in bursts of 3, right view',
    '10 %, right view',
    '10 % in bursts of 3, right view',
    'trace.txt',
    'drop 4, pictures',
  ]);
});

test('clips are named after their files', async () => {
  const files = ['exit_0.yuv', 'exit_1.yuv', 'a.y4m', 'b.y4m'].map((name) => folder.write(name, ''));
  const clips = [{ left: files[0], right: files[1] }, { left: files[2], right: files[3] }, { left: files[1] }];
  expect((await planOf({}, { clips })).clips.map(({ name }) => name)).toEqual(['exit', 'a', 'exit_1']);
});

test('a file is read as Windows saves it', async () => {
  const text = `\ufeff// a comment\r\n{"title": "größer", ${JSON.stringify(MINIMAL).slice(1, -1)},\r\n}`;
  expect(await planOf(Buffer.from(text, 'utf16le'))).toMatchObject({ title: 'größer', seeds: [1, 2, 3, 4, 5] });
});

test.each([
  [Buffer.from('{\n  "losses": [}'), 'experiment.json: line 2, column 14'],
  [Buffer.from('// é\n{"title": "café"}', 'latin1'), 'line 2, column 11: this text is not UTF-8'],
  [Buffer.from('[]'), 'expected an object in { }, not a list'],
  [{ version: 2, later: true }, 'version: this release reads experiments of version 1, not 2'],
  [{ losses: undefined, loses: [] }, 'there is no key "loses"; choose from $schema, version'],
  [{ configs: undefined }, 'configs: this is missing; expected a list'],
  [{ configs: [] }, 'configs: this must not be empty'],
  [{ configs: [7] }, 'configs[0]: expected text or an object in { }, not 7'],
  [
    { configs: [{ base: 'bma', whithout: ['wavg'] }] },
    'configs[0]: there is no key "whithout"; choose from name, base',
  ],
  [{ configs: ['copy', 'bmaa'] }, 'configs[1]: there is no preset or strategy "bmaa"'],
  [{ configs: ['copy', 'copy'] }, 'configs: "copy" comes twice'],
  [{ configs: [{ base: { intra: [{ use: 'x' }] } }] }, 'configs[0]: base: intra[0].use: there is no strategy "x"'],
  [{ configs: [{ base: 'bma', without: ['mdi'] }] }, 'configs[0]: without: the config has no step "mdi"; it has '],
  [{ configs: [{ base: 'bma', sweep: { 'boundary-match.radius': [1] } }] }, 'boundary-match has no parameter "radius"'],
  [{ configs: [{ base: 'bma', set: { lookahead: -1 } }] }, 'set "lookahead": expected a whole number'],
  [{ configs: [{ base: 'bma', replace: { copy: 'wavg' } }] }, 'replace "copy": this names both a class and a step'],
  [{ configs: [{ base: 'bma', replace: { mdi: 'wavg' } }] }, 'replace "mdi": the config has no such part; choose from'],
  [{ configs: [{ base: 'bma', replace: { wavg: 'x' } }] }, 'bma wavg=x: default[0].use: there is no strategy "x"'],
  [{ configs: [{ base: 'bma', replace: { filter: ['a', 'b'] } }] }, 'a config has one filter, not a list'],
  [{ losses: [{ percent: 5, at: 3 }] }, '"at" goes only with "outage"'],
  [{ baseline: 'bma' }, 'baseline: there is no config "bma"; choose from copy'],
  [{ losses: [{ percent: [5, 120] }] }, 'losses[0].percent[1]: expected 100 or less, not 120'],
  [{ losses: [{ percent: '5' }] }, 'losses[0].percent: expected a number or a list in [ ], not "5"'],
  [{ losses: [{ percent: 5, drop: '1' }] }, 'losses[0]: a loss needs one of'],
  [{ losses: [{ percent: 5, unit: 'frame' }] }, 'losses[0].unit: expected one of slice, picture, packet, datagram'],
  [{ losses: [{ percent: 5, encode: { qp: 1 } }] }, 'comes as a stream'],
  [{ seeds: 2.5 }, 'seeds: expected a whole number, not 2.5'],
  [{ clips: [] }, 'give some with --clip'],
  [{ clips: [{ source: 'absent.y4m' }] }, /clips\[0]: cannot read .*absent.y4m/],
  [{ clips: [{ source: 'a.yuv', size: '640*480' }] }, 'clips[0].size: expected a size like "640x480"'],
])('mistake %# is named with its place', async (changes, message) => {
  await expect(planOf(changes)).rejects.toThrow(message);
});

const BUNDLED_CONFIGS = { 'beside-ffmpeg.json': 3, 'motion-class.json': 5, 'quick.json': 4, 'sobel-adt.json': 5 };

test.for(fs.readdirSync(path.join(root, 'experiments')))('the bundled %s takes any clip', async (name, { skip }) => {
  skip(name.includes('ffmpeg') && !hasFfmpeg());
  const { clips, variants } = await loadPlan(path.join(root, 'experiments', name), bench, {
    clips: [{ left: testData('stereo.264') }],
  });
  expect([clips[0].name, variants.length]).toEqual(['stereo', BUNDLED_CONFIGS[name]]);
});

test('the published schema is current', async () => {
  const schema = `${JSON.stringify(experimentSchema(), undefined, 2)}\n`;
  await expect(schema).toMatchFileSnapshot(path.join(root, 'schemas/experiment.schema.json'));
});
