import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { findChromium, testData } from '../../../../tools/testing/environment.js';
import { command } from '../support.js';
import { workshop } from './support.js';

const { at, read, write, run, attempt } = workshop();
const NAME = '<b>=1+1';
const EXPERIMENT = {
  title: '</title><i>"T"',
  clips: [
    { name: NAME, source: testData('stereo.264'), pictures: 6 },
    { name: '=2+2', source: testData('high.264'), pictures: 5 },
  ],
  encode: { qp: 32, fmo: 'dispersed' },
  losses: [{ percent: 20 }],
  seeds: 3,
  configs: ['copy', 'motion-class'],
  worstPictures: 1,
};

/** All that a run found, but for its times. */
const figuresIn = (folder) =>
  JSON.parse(read(folder, 'results.json'), (key, value) => (key.includes('Ms') ? undefined : value));
const plugin = (body) => `export default { name: 'mine', summary: '', parameters: {}, conceal(hole) { ${body} } };`;

beforeAll(() => {
  write('experiment.json', EXPERIMENT);
  run('ablate experiment.json -o whole --threads 2');
});

test('a trial gives what the single commands give', () => {
  run('encode --pictures 5 --qp 32 --fmo dispersed -o whole.264', testData('high.264'));
  run('damage whole.264 --loss 20 --seed 2 -o lossy.264');
  run('conceal lossy.264 --strategy motion-class -o mended.y4m');
  const { mean } = JSON.parse(run('compare --json --pictures 5 mended.y4m', testData('high.264')).stdout);
  expect(
    figuresIn('whole').trials.find(({ clip, seed, config }) => clip === '=2+2' && seed === 2 && config !== 'copy'),
  ).toMatchObject(mean);
});

test('shards, merged, give the same figures', () => {
  expect(run('ablate experiment.json -o first --shard 1/2 --threads 1').stderr).toContain('6 trials run');
  expect(attempt('ablate experiment.json -o merged --merge first').stderr).toContain('6 of 12 trials are missing');
  run('ablate experiment.json -o second --shard 2/2');
  expect(run('ablate experiment.json -o merged --merge first second').stderr).toContain('0 trials run, 12 reused');
  expect(figuresIn('merged')).toEqual(figuresIn('whole'));
});

test('a killed run resumes, and gives the same figures', async () => {
  fs.mkdirSync(at('killed/cache'), { recursive: true });
  const child = spawn(process.execPath, [command, ...'ablate experiment.json -o killed --threads 1'.split(' ')], {
    cwd: at(),
  });
  const watcher = fs.watch(at('killed/cache'), (_, name) => name.endsWith('.json') && child.kill('SIGKILL'));
  await once(child, 'exit');
  watcher.close();
  expect(run('ablate experiment.json -o killed').stderr).toMatch(/run, \d+ reused/);
  expect(figuresIn('killed')).toEqual(figuresIn('whole'));
});

test('an edited plug-in repeats only its own trials, and a faulty one is named', () => {
  write('plugged.json', { ...EXPERIMENT, configs: ['copy', 'mine'], worstPictures: 0 });
  fs.cpSync(at('whole'), at('plugged'), { recursive: true });
  const withPlugin = (body) =>
    attempt('ablate plugged.json -o plugged --plugin', write('mine.mjs', plugin(body))).stderr;
  expect(withPlugin('return false;')).toContain('6 trials run, 6 reused');
  expect(withPlugin('throw new Error("oops");')).toMatch(
    /config "mine": strategy "mine", at macroblock \(\d+, \d+\), threw: oops\n$/,
  );
  expect(withPlugin('return true;')).toMatch(/strategy "mine".* left its hole unfilled/);
  expect(withPlugin('process.exit(3);')).toContain('a worker thread ended early, with code 3');
});

test('pictures lost from the end are scored as a held picture', () => {
  write('tail.json', { clips: [{ stream: testData('stereo.264') }], losses: [{ drop: '22-' }], configs: ['copy'] });
  run('ablate tail.json -o tail');
  expect(figuresIn('tail').trials).toMatchObject([{ pictures: 24, picturesHeld: 2 }]);
  expect(read('tail/report.md')).toContain('its last picture was held');
});

test('names stay text in CSV and Markdown', () => {
  expect(read('whole/trials.csv')).toMatch(/\n"<b>=1\+1",[^]*\n"'=2\+2",/);
  expect(read('whole/report.md')).toContain('| \\<b\\>=1+1 |');
});

const browserPath = findChromium();

test.skipIf(!browserPath)(
  'the page stands alone, keeps names text, lays the classes over its pictures, and reads at any width',
  async () => {
    const browser = await chromium.launch({ executablePath: browserPath });
    try {
      const page = await browser.newPage();
      const complaints = [];
      page.on('console', (message) => complaints.push(message.text()));
      await page.goto(pathToFileURL(at('whole/report.html')).href);
      expect(await page.title()).toBe(EXPERIMENT.title);
      expect(await page.locator('h2').allTextContents()).toEqual([NAME, '=2+2']);
      expect(await page.locator('b, i, script, link').count()).toBe(0);
      expect(await page.locator('img').evaluateAll((images) => images.map((image) => image.naturalWidth))).toEqual(
        new Array(8).fill(256),
      );
      const overlay = page.locator('.classes').first();
      expect(await overlay.isVisible()).toBe(false);
      await page.locator('input').first().check();
      expect(await overlay.isVisible()).toBe(true);
      expect(complaints).toEqual([]);

      for (const width of [390, 700, 1200]) {
        await page.setViewportSize({ width, height: 800 });
        const clipped = (boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).length;
        expect(await page.locator('html, .table div').evaluateAll(clipped)).toBe(0);
        const heights = await page
          .locator('.gains p, .chart text')
          .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().height));
        expect(Math.min(...heights)).toBeGreaterThanOrEqual(12);
      }
    } finally {
      await browser.close();
    }
  },
);
