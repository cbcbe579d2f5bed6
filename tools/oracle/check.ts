// Compares what the command makes of a clean file with what FFmpeg sees in it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import type { Case } from './cases.js';

const COMMAND = 'packages/framemend/bin/framemend.js';
const MAX_OUTPUT_BYTES = 1 << 28;
const TIMEOUT_MS = 120_000;
/** Matroska rounds times to milliseconds, once in the input and once in the output. */
const TIME_TOLERANCE = 0.0021;
const STATED = ['sample_aspect_ratio', 'color_range', 'color_space', 'color_primaries', 'color_transfer'] as const;
const UNSTATED: Readonly<Record<string, string>> = { sample_aspect_ratio: '1:1', color_range: 'tv' };

interface Seen {
  readonly stream: Readonly<Record<string, string | undefined>>;
  /** Of each picture, in seconds from the first. */
  readonly times: readonly number[];
  /** Up to the end of the last picture. */
  readonly duration: number;
}

/** Throws unless the program succeeds. */
export function run(program: string, ...args: string[]): { stdout: Buffer; stderr: string } {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    maxBuffer: MAX_OUTPUT_BYTES,
    timeout: TIMEOUT_MS,
  });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? String(stderr).trim().split('\n').at(-1)}`);
  return { stdout, stderr: String(stderr) };
}

function look(file: string): Seen {
  const entries = `stream=duration,${STATED.join()}:packet=pts_time,duration_time`;
  const { stdout } = run(
    'ffprobe',
    '-v',
    'error',
    '-select_streams',
    'v',
    '-show_entries',
    entries,
    '-of',
    'json',
    file,
  );
  const { streams, packets } = JSON.parse(String(stdout)) as { streams: Seen['stream'][]; packets: Seen['stream'][] };
  const shown = packets
    .map(({ pts_time, duration_time }) => [Number(pts_time), Number(duration_time ?? 0)])
    .sort(([a], [b]) => a - b);
  const times = shown.map(([time]) => time - shown[0][0]);
  return {
    stream: streams[0],
    times,
    duration: file.endsWith('.mp4') ? Number(streams[0].duration) : times.at(-1)! + shown.at(-1)![1],
  };
}

function* complaints(said: string): Generator<string> {
  for (const line of said.split('\n')) {
    if (line.startsWith('framemend:') || (line.startsWith('Damage:') && line !== 'Damage: none found.')) yield line;
  }
}

function* pictureFaults(file: string, { rate }: Case): Generator<string> {
  const { stdout, stderr } = run(process.execPath, COMMAND, 'conceal', file, '-o', '-');
  yield* complaints(stderr);
  const header = stdout.toString('latin1', 0, stdout.indexOf('\n'));
  const [width, height] = [/ W(\d+)/, / H(\d+)/].map((pattern) => Number(pattern.exec(header)?.[1]));
  const [size, marker] = [1.5 * width * height, 'FRAME\n'.length];
  const wanted = run(
    'ffmpeg',
    '-v',
    'error',
    '-i',
    file,
    '-an',
    '-fps_mode',
    'passthrough',
    '-f',
    'rawvideo',
    '-',
  ).stdout;
  const got = Array.from({ length: (stdout.length - header.length - 1) / (marker + size) }, (_, index) =>
    stdout.subarray(header.length + 1 + index * (marker + size) + marker).subarray(0, size),
  );
  if (got.length !== wanted.length / size) yield `${got.length} pictures, not ${wanted.length / size}`;
  else if (!Buffer.concat(got).equals(wanted)) yield 'the pictures differ';
  // FFmpeg may stretch the first frame to cover the start of the sound, so two frames do not show a rate.
  if (rate && got.length > 2 && !header.includes(` F${rate} `)) yield `the rate is not ${rate}: ${header}`;
}

function* timeFaults(file: string, { rate, timed, output }: Case): Generator<string> {
  const copy = `${file}.out.${output}`;
  yield* complaints(run(process.execPath, COMMAND, 'conceal', file, '-o', copy).stderr);
  const [wanted, got] = [look(file), look(copy)];
  fs.rmSync(copy);
  const [numerator, denominator] = (rate ?? '').split(':').map(Number);
  const times = timed ? wanted.times : wanted.times.map((_, index) => (index * denominator) / numerator);
  const wrong = times.findIndex((time, index) => !(Math.abs(time - got.times[index]) < TIME_TOLERANCE));
  if (got.times.length !== times.length) yield `the .${output} has ${got.times.length} pictures, not ${times.length}`;
  else if (wrong >= 0) yield `picture ${wrong} is at ${got.times[wrong].toFixed(4)} s, not ${times[wrong].toFixed(4)}`;
  // Where the rate varies, no two programs agree on how long the last picture lasts.
  const duration = times.at(-1)! + denominator / numerator;
  if (times.length > 2 && Math.abs(got.duration - duration) > TIME_TOLERANCE)
    yield `the .${output} lasts ${got.duration} s, not ${duration}`;
  for (const key of STATED) {
    const [before, after] = [wanted, got].map(({ stream }) => stream[key] ?? UNSTATED[key]);
    if (before !== after) yield `${key} is ${after}, not ${before}`;
  }
}

/** What is wrong with the command's results for `file`, which holds `testCase`. */
export function faultsOf(file: string, testCase: Case): string[] {
  try {
    return [...new Set([...pictureFaults(file, testCase), ...timeFaults(file, testCase)])];
  } catch (error) {
    return [(error as Error).message];
  }
}
