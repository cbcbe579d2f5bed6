// Usage: evaluate SUITES [--all] [--cases] CONFIG...
// Scores configs on the corpus, and prints each suite's mean luma PSNR and its gain over the best peer. A config is a
// preset's name, `ffmpeg`, or JSON: settings for the `fusion` step of `auto`, among which `"without": [...]` names
// steps to leave out. --all adds chroma PSNR, SSIM and flicker; --cases prints each case too.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createPlane } from '@framemend/bitstream-model';
import type { Plane } from '@framemend/bitstream-model';
import { meanSquaredError, psnrFromError, ssim } from '@framemend/metrics';
import type { Config } from '@framemend/registry';
import { demux } from '@framemend/transport';
import { presets } from '../../packages/framemend/src/presets/index.js';
import { repairedFrames } from './decoding.js';

const CORPUS = '../shared/corpus';
const CACHE = 'out/train/sources';
/** Keeps a perfect plane, such as the chroma of a grey clip, from scoring infinity. */
const LEAST_ERROR = 0.01;
const SSIM_COLUMN = 3;

/** An entry of the corpus's cases.json. */
interface Case {
  name: string;
  suite: string;
  inputs: { stream: string; drop: number[][] }[];
  source: string;
  width: number;
  height: number;
  frames: number;
  view?: string;
  /** Runs of pictures, as the first and their count. */
  scored?: number[][];
  flags?: string[];
  peers: Record<string, number>;
}

const [suites, ...rest] = process.argv.slice(2);
const wantsAll = rest.includes('--all');
const cases: Case[] = JSON.parse(fs.readFileSync(`${CORPUS}/cases.json`, 'utf8'));
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const columnMeans = (rows: number[][]) => rows[0].map((_, column) => mean(rows.map((row) => row[column])));
const psnr = (a: Plane, b: Plane) => psnrFromError(Math.max(meanSquaredError(a, b), LEAST_ERROR));

function sourceOf(source: string) {
  const file = `${CACHE}/${source.split('/').at(-1)}.yuv`;
  fs.mkdirSync(CACHE, { recursive: true });
  if (!fs.existsSync(file))
    execFileSync('ffmpeg', ['-v', 'error', '-i', `${CORPUS}/${source}`, '-f', 'rawvideo', file]);
  return fs.readFileSync(file);
}

function damaged({ stream, drop }: Case['inputs'][number]) {
  const bytes = fs.readFileSync(`${CORPUS}/${stream}`);
  const starts = [0, ...drop.map(([offset, length]) => offset + length)];
  return Buffer.concat(starts.map((start, index) => bytes.subarray(start, drop[index]?.[0])));
}

function rawFrame(video: Uint8Array, { width, height }: Case, frame: number) {
  const plane = (start: number, scale: number) =>
    createPlane(width / scale, height / scale, video.subarray((frame * 1.5 + start) * width * height));
  return [plane(0, 1), plane(1, 2), plane(1.25, 2)];
}

function configOf(name: string): Config {
  if (name in presets) return presets[name as keyof typeof presets];
  const { without = [], ...settings } = JSON.parse(name);
  const edited = (steps: readonly { use: string }[] = []) =>
    steps
      .filter(({ use }) => !without.includes(use))
      .map((step) => (step.use === 'fusion' ? { ...step, ...settings } : step));
  const { auto } = presets;
  return { default: edited(auto.default), inherited: edited(auto.inherited), output: edited(auto.output) };
}

async function* concealed(testCase: Case, name: string) {
  const streams = testCase.inputs.map((input) => demux(damaged(input)).units);
  for await (const { views } of repairedFrames(
    streams,
    configOf(name),
    testCase.flags?.includes('--lookahead') ?? false,
  )) {
    yield views[testCase.view === 'right' ? 1 : 0].planes;
  }
}

/** Only for suites in which no picture is lost whole, since FFmpeg leaves those out. */
function* concealedByFfmpeg(testCase: Case) {
  const args = ['-v', 'quiet', '-threads', '1', '-f', 'h264', '-i', '-', '-f', 'rawvideo', '-'];
  const video = execFileSync('ffmpeg', args, { input: damaged(testCase.inputs[0]), maxBuffer: 2 ** 30 });
  for (let frame = 0; frame < testCase.frames; frame++) yield rawFrame(video, testCase, frame);
}

/** Returns a function that gives the root mean square change of the error since the picture before. */
function flickerMeter(samples: number) {
  const before = new Int16Array(samples);
  return ({ data, width, height, stride }: Plane, truth: Plane) => {
    let sum = 0;
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at++) {
        const error = data[y * stride + x] - truth.data[at];
        sum += (error - before[at]) ** 2;
        before[at] = error;
      }
    }
    return Math.sqrt(sum / samples);
  };
}

async function score(testCase: Case, name: string) {
  const { scored = [[0, testCase.frames]], peers } = testCase;
  const source = sourceOf(testCase.source);
  const flicker = flickerMeter(testCase.width * testCase.height);
  const bestPeer = Math.max(...Object.values(peers), 0);
  const rows = [];
  let frame = 0;
  for await (const [y, u, v] of name === 'ffmpeg' ? concealedByFfmpeg(testCase) : concealed(testCase, name)) {
    const [trueY, trueU, trueV] = rawFrame(source, testCase, frame);
    const more = wantsAll ? [(psnr(u, trueU) + psnr(v, trueV)) / 2, ssim(y, trueY), flicker(y, trueY)] : [];
    const luma = psnr(y, trueY);
    if (scored.some(([first, count]) => frame >= first && frame < first + count))
      rows.push([luma, luma - bestPeer, ...more]);
    frame++;
  }
  return columnMeans(rows);
}

const format = (row: number[]) => row.map((value, column) => value.toFixed(column === SSIM_COLUMN ? 3 : 2)).join(' ');

for (const name of rest.filter((argument) => !argument.startsWith('--'))) {
  console.log(name);
  for (const suite of suites.split(',')) {
    const scores = [];
    for (const each of cases.filter((other) => other.suite === suite)) {
      scores.push(await score(each, name));
      if (rest.includes('--cases')) console.log(`    ${each.name} ${format(scores.at(-1)!)}`);
    }
    console.log(`  ${suite} ${format(columnMeans(scores))}`);
  }
}
