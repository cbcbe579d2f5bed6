import { execFileSync } from 'node:child_process';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { conceal, type Plane } from '../../packages/framemend/src/index.js';
import { workspace } from '../../packages/framemend/test/support.js';
import { collect } from '../../packages/transport/test/support.js';
import { findChromium, hasFfmpeg } from '../testing/environment.js';
import { faultsInPlaying, picturesByFfmpeg } from './playback.js';
import { serveFolders } from './static-server.mjs';

const executablePath = findChromium();
const { file, read, write, ffmpeg, run } = workspace();

const [WIDTH, HEIGHT, FRAMES, RATE, GOP, B_FRAMES] = [160, 96, 33, 25, 12, 3];
const TS_PACKET = 188;
/** The mean error of a block of 16x16 luma samples: above that of coding it again, below that of a neighbouring frame. */
const CODING_NOISE = 6;

/** Every fourth frame is an I or P frame, and nothing is predicted from frame 17. */
const CLIPS = [
  { name: 'closed GOPs with B pyramids', x264: 'b-pyramid=normal', hit: 16 },
  { name: 'open GOPs', x264: 'b-pyramid=none:open-gop=1', hit: 16 },
  { name: 'interlaced open GOPs with B pyramids', x264: 'tff=1:b-pyramid=normal:open-gop=1', hit: 16 },
  { name: 'a lost B frame', x264: 'b-pyramid=normal', hit: 17, alone: true },
];
const ENCODERS = { x264: process.env, 'our encoder': { ...process.env, PATH: '' } };

/** Makes `NAME.ts`, and `NAME-damaged.ts` without the second half of frame `hit`, or without all of it. */
function makeClip(name: string, { x264, hit, alone = false }) {
  const source = `testsrc2=s=${WIDTH}x${HEIGHT}:r=${RATE},scroll=h=0.02`;
  const parameters = `keyint=${GOP}:scenecut=0:bframes=${B_FRAMES}:b-adapt=0:qp=20:threads=1:${x264}`;
  const coding = ['-c:v', 'libx264', '-x264-params', parameters];
  ffmpeg('-f', 'lavfi', '-i', source, '-frames:v', `${FRAMES}`, ...coding, `${name}.ts`);
  const probe = ['-v', 'error', '-show_entries', 'packet=pts,pos,size', '-of', 'json', file(`${name}.ts`)];
  const { packets } = JSON.parse(String(execFileSync('ffprobe', probe)));
  const packet = packets.toSorted((a, b) => a.pts - b.pts)[hit];
  const end = Number(packets[packets.indexOf(packet) + 1].pos);
  const start = Number(packet.pos) + (alone ? 0 : TS_PACKET * Math.ceil(packet.size / TS_PACKET / 2));
  const whole = read(`${name}.ts`);
  return write(`${name}-damaged.ts`, Buffer.concat([whole.subarray(0, start), whole.subarray(end)]));
}

/** The largest mean error of any block. */
function worstBlock(luma: Uint8Array, { data, stride }: Plane) {
  const sums = new Array((WIDTH * HEIGHT) / 256).fill(0);
  for (let y = 0; y < HEIGHT; y++)
    for (let x = 0; x < WIDTH; x++)
      sums[(y >> 4) * (WIDTH / 16) + (x >> 4)] += Math.abs(luma[y * WIDTH + x] - data[y * stride + x]);
  return Math.max(...sums) / 256;
}

describe.skipIf(!executablePath || !hasFfmpeg())('Chromium plays and seeks through the joints of', () => {
  let browser: Browser;
  let page: Page;
  let server;
  const repairs = new Map();

  beforeAll(async () => {
    write('index.html', '<!doctype html>');
    server = await serveFolders([file()], 0);
    browser = await chromium.launch({ executablePath });
    page = await browser.newPage();
    await page.goto(server.url);
    // All is made first, since waiting for a child process would hold up the tests that run side by side.
    for (const [number, clip] of CLIPS.entries()) {
      const damaged = makeClip(`${number}`, clip);
      const clean = picturesByFfmpeg(file(`${number}.ts`));
      const concealed = await collect(conceal(read(damaged)));
      for (const [encoder, env] of Object.entries(ENCODERS)) {
        const path = file(`${number} ${encoder}.mp4`);
        const { status, stderr } = run(['conceal', damaged, '-o', path], { env });
        expect(status, stderr).toBe(0);
        repairs.set(clip.name + encoder, { path, clean, concealed, pictures: picturesByFfmpeg(path) });
      }
    }
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  const cases = CLIPS.flatMap((clip) => Object.keys(ENCODERS).map((encoder) => ({ ...clip, encoder })));

  test.concurrent.for(cases)('$name, repaired with $encoder', async ({ name, encoder, hit, alone }, { expect }) => {
    const { path, clean, concealed, pictures } = repairs.get(name + encoder);
    expect(pictures.map(({ time }) => Math.round(time * RATE))).toEqual([...Array(FRAMES).keys()]);
    expect(new Set(pictures.map(({ hash }) => hash)).size).toBe(FRAMES);

    // FFmpeg's pictures are fit to judge by: the clean clip's own outside the joints, and the repair between them.
    const recoded = [...pictures.keys()].filter((index) => pictures[index].hash !== clean[index].hash);
    const [first, after] = alone ? [hit, hit + 1] : [hit - B_FRAMES, GOP * Math.ceil(hit / GOP)];
    expect(recoded).toEqual([...pictures.keys()].slice(first, after));
    for (const index of recoded) {
      expect(worstBlock(pictures[index].luma, concealed[index].planes[0])).toBeLessThan(CODING_NOISE);
      expect(worstBlock(pictures[index - 1].luma, concealed[index].planes[0])).toBeGreaterThan(CODING_NOISE);
    }
    // A patch is always our encoder's.
    if (!alone && encoder !== 'x264')
      expect(pictures[hit].hash).not.toBe(repairs.get(`${name}x264`).pictures[hit].hash);

    const forwards = [...new Set([first - 1, first, first + 1, hit, after - 1, after, after + 1, after + 6])];
    expect(await faultsInPlaying(page, path, pictures, [...forwards, ...forwards.toReversed().slice(1)])).toEqual([]);
  });
});
