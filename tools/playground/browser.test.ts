import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { conceal } from '../../packages/framemend/src/index.js';
import { collect } from '../../packages/transport/test/support.js';
import { findChromium, hasFfmpeg, root, testData } from '../testing/environment.js';
import { buildPlayground } from './build.mjs';
import { serveFolders } from './static-server.mjs';

const executablePath = findChromium();
const patient = { timeout: 30_000 };

/** A module for page and worker alike: the sum of each frame's samples, as they come back out of a `VideoFrame`. */
const SUMS = `
  import { conceal, toVideoFrame } from './index.js';
  export async function sums(file) {
    const all = [];
    for await (const frame of conceal((await fetch(file)).body)) {
      const image = toVideoFrame(frame);
      const samples = new Uint8Array(image.allocationSize());
      await image.copyTo(samples);
      image.close();
      all.push(samples.reduce((sum, sample) => sum + sample, 0));
    }
    return all;
  }
  if (!self.document) onmessage = async ({ data }) => postMessage(await sums(data).catch(String));`;

async function sumsInNode(file: string) {
  const sum = ({ data }) => data.reduce((total, sample) => total + sample, 0);
  return (await collect(conceal(fs.readFileSync(file)))).map(({ planes: [y, u, v] }) => sum(y) + sum(u) + sum(v));
}

describe.skipIf(!executablePath)('in Chromium', () => {
  let browser: Browser;
  let folder: string;
  const servers = [];

  async function visit(...folders: string[]) {
    const server = await serveFolders(folders, 0);
    servers.push(server);
    const page = await browser.newPage();
    await page.goto(server.url);
    return page;
  }

  beforeAll(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-'));
    browser = await chromium.launch({ executablePath });
  });

  afterAll(async () => {
    await browser?.close();
    for (const server of servers) server.close();
    fs.rmSync(folder, { recursive: true });
  });

  test('the built library, unbundled and without isolation, gives a page and a worker the frames of Node', async () => {
    fs.writeFileSync(path.join(folder, 'index.html'), '<!doctype html>');
    fs.writeFileSync(path.join(folder, 'sums.js'), SUMS);
    const page = await visit(path.join(root, 'packages/framemend/dist'), testData(''), folder);
    const inWorker = (file: string) =>
      page.evaluate(`new Promise((resolve) => {
        const worker = new Worker('sums.js', { type: 'module' });
        worker.onmessage = ({ data }) => resolve(data);
        worker.postMessage('${file}');
      })`);
    const expected = await sumsInNode(testData('high-damaged.ts'));
    expect(await page.evaluate('crossOriginIsolated')).toBe(false);
    expect(await page.evaluate("import('./sums.js').then(({ sums }) => sums('high-damaged.ts'))")).toEqual(expected);
    expect(await inWorker('high-damaged.ts')).toEqual(expected);
    if (!hasFfmpeg()) return;
    const mp4 = execFileSync('ffmpeg', ['-v', 'error', '-i', testData('high.ts'), '-c', 'copy', '-f', 'ismv', '-']);
    expect(await inWorker(`data:;base64,${mp4.toString('base64')}`)).toEqual(await sumsInNode(testData('high.ts')));
    const unindexed = mp4.subarray(mp4.indexOf('mdat') - 4).toString('base64');
    expect(await inWorker(`data:;base64,${unindexed}`)).toEqual(await sumsInNode(testData('high.ts')));
  });

  test('the playground compares two strategies, and takes a file', async () => {
    const site = path.join(folder, 'playground');
    await buildPlayground(site);
    const page = await visit(site);
    const status = () => page.textContent('#status');
    await page.selectOption('select >> nth=0', 'wavg');
    await expect.poll(status, patient).toMatch(/^Frame [1-4]\d · \d+ of \d+ slices dropped/);
    const means = (await page.locator('output').allTextContents()).map((text) => Number(/mean (\S+) dB/.exec(text)[1]));
    expect(means[1]).toBeGreaterThan(means[0] + 1);

    await page.setInputFiles('#file', testData('high.ts'));
    await expect.poll(status, patient).toMatch(/datagrams dropped/);
    await page.setInputFiles('#file', { name: '<i>x.264', mimeType: 'video/h264', buffer: Buffer.from('hello') });
    await expect.poll(status, patient).toMatch(/not H.264/);
    expect(await page.textContent('#name')).toBe('<i>x.264');
  });
});
