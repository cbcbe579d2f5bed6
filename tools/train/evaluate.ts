// Usage: evaluate SUITES [--all] CONFIG...
// Scores configs on the corpus, and prints each suite's mean luma PSNR. A config is a preset's name, `ffmpeg`, or
// settings for the `fusion` step of `auto` as JSON. With --all it also prints chroma PSNR, SSIM and flicker.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createPlane } from '@framemend/bitstream-model';
import type { Plane, Scene } from '@framemend/bitstream-model';
import { decode } from '@framemend/decoder';
import { meanSquaredError, psnrFromError, ssim } from '@framemend/metrics';
import { repair } from '@framemend/runner';
import { demux } from '@framemend/transport';
import { builtIns } from '../../packages/framemend/src/built-ins.js';
import { presets } from '../../packages/framemend/src/presets/index.js';

const CORPUS = '../shared/corpus';
const CACHE = 'out/train/sources';
/** Keeps a perfect plane, such as the chroma of a grey clip, from scoring infinity. */
const LEAST_ERROR = 0.01;

/** An entry of the corpus's cases.json. */
interface Case {
  suite: string;
  inputs: { stream: string; drop: number[][] }[];
  source: string;
  width: number;
  height: number;
  frames: number;
  view?: string;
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

async function* concealed(testCase: Case, name: string) {
  const config = presets[name] ?? { default: [{ use: 'fusion', ...JSON.parse(name) }, { use: 'extrapolation' }] };
  const pipelines = builtIns.parse(config);
  if ('left' in pipelines) throw pipelines.left;
  const [left, right] = testCase.inputs.map((input) => demux(damaged(input)).units);
  const conceal = (scene: Scene) => repair(scene, pipelines.right);
  for await (const { views } of decode(left, { right, lookahead: 4, conceal })) {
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
  const source = sourceOf(testCase.source);
  const flicker = flickerMeter(testCase.width * testCase.height);
  const rows = [];
  for await (const [y, u, v] of name === 'ffmpeg' ? concealedByFfmpeg(testCase) : concealed(testCase, name)) {
    const [trueY, trueU, trueV] = rawFrame(source, testCase, rows.length);
    const more = wantsAll ? [(psnr(u, trueU) + psnr(v, trueV)) / 2, ssim(y, trueY), flicker(y, trueY)] : [];
    rows.push([psnr(y, trueY), ...more]);
  }
  return columnMeans(rows);
}

for (const name of rest.filter((argument) => argument !== '--all')) {
  const cells = [];
  for (const suite of suites.split(',')) {
    const scores = [];
    for (const each of cases) if (each.suite === suite) scores.push(await score(each, name));
    cells.push(
      `${suite} ${columnMeans(scores)
        .map((value) => value.toFixed(value < 1 ? 3 : 2))
        .join(' ')}`,
    );
  }
  console.log(`${name}: ${cells.join(' | ')}`);
}
