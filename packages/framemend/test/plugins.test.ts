import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { installedProject } from '../../../tools/packaging/project.mjs';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { workshop } from './lab/support.js';

const { at, attempt, run } = workshop();

function save(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.resolve(at(), folder, name)), { recursive: true });
    fs.writeFileSync(path.resolve(at(), folder, name), text);
  }
}

/** A strategy that paints its holes in the level 100 + 20 + 3, from files that it imports in each usual way. */
const PAINTER = {
  'mine.ts': `
    import { defineStrategy, Hole, macroblockSize } from 'framemend/plugin';
    import { level } from './parts';
    export default defineStrategy({ name: 'mine', summary: 'Paints ' + level, parameters: {},
      conceal({ scene, mbX, mbY }: Hole): boolean {
        scene.picture.planes.forEach(({ data, stride }, index) => {
          const size = macroblockSize(index);
          for (let y = mbY * size; y < (mbY + 1) * size; y++) data.fill(level, y * stride + mbX * size, y * stride + (mbX + 1) * size);
        });
        return true;
      } });`,
  'parts/index.ts': `
    import { Level } from './hundreds.js';
    import { tens } from './tens.ts';
    import ones from './ones.json';
    export const level: number = Level.base + tens + ones.value;`,
  'parts/hundreds.ts': 'export enum Level { base = 100 }',
  'parts/tens.ts': '\ufeffexport const tens = 20 satisfies number;\r\n',
  'parts/ones.json': '{ "value": 3 }',
};

test.each([
  ['no package.json', {}],
  ['"type": "module"', { 'package.json': '{ "type": "module" }' }],
  ['"type": "commonjs"', { 'package.json': '{ "type": "commonjs" }' }],
])('a TypeScript plug-in imports its own files in a folder with %s', (name, manifest) => {
  const folder = `#1 ${name.replace(/\W/g, '')}`;
  save(folder, { ...PAINTER, ...manifest });
  const { stdout, stderr } = run('strategies --plugin', `${folder}/mine.ts`);
  expect(stdout).toContain('mine: Paints 123');
  expect(stderr).toBe('');
});

test.each([
  ['in its types', 'let a = 1;\nlet b: = 2;', /helper.ts, line 2: Unexpected token$/],
  [
    'that only the engine sees',
    'let a = 1;\n\nlet a: number = 2;',
    /helper.ts, line 3: .*'a' has already been declared$/,
  ],
  ['of a missing file', "import './gone.js';", /helper.ts imports "\.\/gone.js", which is not found$/],
  ['of a missing name', "import { gone } from 'framemend/plugin';\ngone();", /export named 'gone'$/],
])('a mistake %s is one line', (_, helper, message) => {
  save('broken', { 'mine.ts': "import './helper';", 'helper.ts': helper });
  const { status, stderr } = attempt('strategies --plugin broken/mine.ts');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^framemend: cannot load the plug-in broken\/mine.ts: .*\n$/);
  expect(stderr.trim()).toMatch(message);
});

describe('installed from the tarball', () => {
  let project;
  beforeAll(() => void (project = installedProject(at())));

  test.skipIf(!hasFfmpeg())('docs/new-strategy.md leads from an empty folder to a table beside FFmpeg', () => {
    const read = (name) => fs.readFileSync(path.join(project.folder, name), 'utf8');
    const page = read('node_modules/framemend/docs/new-strategy.md');
    for (const [, name, text] of page.matchAll(/Save \w+ as `(.+?)`[^]*?```\w+\n([^]*?)```/g))
      project.write(name, text);
    const lines = [...page.matchAll(/```sh\n([^]*?)\n```/g)].flatMap(([, block]) => block.split('\n'));
    // The page's npm commands are what made the project.
    const printed = lines.filter((line) => !line.startsWith('npm ')).map((line) => project.run('sh', '-c', line));

    const [comparison, table] = printed.slice(-2);
    expect(comparison).toMatch(/^overall +3\d\./m);
    const rows = [...table.matchAll(/^\| (.+?) +\| +\**(\d\d\.\d\d)/gm)];
    const mine = ['outer-match radius=1', 'outer-match radius=4'];
    expect(rows.map(([, name]) => name)).toEqual(['ffmpeg', 'motion-class', ...mine]);
    for (const [, , psnr] of rows) expect(Number(psnr)).toBeGreaterThan(25);

    const { summary, warnings } = JSON.parse(read('out/outer-match/results.json'));
    const stepsOf = (name) =>
      summary.find(({ config }) => config === name).holes.flatMap(({ step, holes }) => (holes > 0 ? [step] : []));
    expect(warnings).toEqual([]);
    expect(stepsOf('motion-class')).toContain('boundary-match');
    expect(stepsOf(mine[1])).toEqual(expect.arrayContaining(['outer-match', 'minimum-span']));
    expect(stepsOf(mine[1])).not.toContain('boundary-match');
    expect(read('out/outer-match/report.html')).toContain(`alt="${mine[1]}"`);
  });

  test('conceals with a TypeScript plug-in, and repeats its trials when a file that it imports changes', () => {
    save(project.folder, PAINTER);
    project.framemend('conceal', testData('high-damaged.264'), '--plugin', 'mine.ts', '-s', 'mine', '-o', 'out.yuv');
    expect(fs.readFileSync(path.join(project.folder, 'out.yuv')).includes(Buffer.alloc(16, 123))).toBe(true);

    const clips = [{ stream: 'node_modules/framemend/test-data/stereo.264', pictures: 4 }];
    const experiment = { clips, losses: [{ percent: 20 }], seeds: 1, configs: ['copy', 'mine'], worstPictures: 0 };
    project.write('e.json', JSON.stringify(experiment));
    const rows = () => {
      const table = project.framemend('ablate', 'e.json', '--plugin', 'mine.ts', '-o', 'results', '--threads', '2');
      return ['copy', 'mine'].map((name) =>
        table
          .split('\n')
          .find((line) => line.includes(`| ${name} `))
          .split('|')[2]
          .trim(),
      );
    };
    const trials = () => fs.readdirSync(path.join(project.folder, 'results/cache')).length;
    const [copy, mine] = rows();
    expect(trials()).toBe(2);
    project.write('parts/hundreds.ts', 'export enum Level { base = 200 }');
    const [sameCopy, edited] = rows();
    expect(trials()).toBe(3);
    expect(sameCopy).toBe(copy);
    expect(parseFloat(edited)).toBeLessThan(parseFloat(mine));
  });
});
