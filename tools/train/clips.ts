// The footage that the networks learn from, and the ways in which it is coded and damaged.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { damage } from '@framemend/lab';
import type { DamageOptions, RandomLoss } from '@framemend/lab';

const CORPUS = '../shared/corpus';
const CACHE = 'out/train/streams';
const FRAMES = 48;

interface Clip {
  file: string;
  size: [width: number, height: number];
  start?: number;
  /** Takes every nth frame, for faster motion. */
  every?: number;
}

const foreman = 'conformance/HPCV_BRCM_A.264';
const street = 'speed/street-1080p-high.264';
const flower = 'speed/flower-720p-baseline.264';
const drone = 'field/ardrone_midgop_start.h264';

/** The corpus's stefan, ice, cars, cockatoo, turn and room are left out, so that they can judge the result. */
const CLIPS: Clip[] = [
  { file: foreman, size: [352, 288], start: 100 },
  { file: foreman, size: [352, 288], start: 160 },
  { file: foreman, size: [704, 576], start: 110, every: 2 },
  { file: 'conformance/CAWP5_TOSHIBA_E.264', size: [352, 288] },
  { file: 'conformance/FRExt_MMCO4_Sony_B.264', size: [352, 288] },
  { file: 'conformance/HCHP2_HHI_A.264', size: [352, 288], every: 3 },
  { file: 'conformance/MVCRP_2.264', size: [640, 480], start: 110 },
  { file: 'conformance/MVCRP_2.264', size: [480, 368], start: 150, every: 2 },
  { file: 'sources/drive-left.264', size: [960, 288] },
  { file: 'sources/carphone-qcif.264', size: [352, 288] },
  { file: 'field/tello.h264', size: [640, 480] },
  { file: 'field/dvb_1080i_cc_errors.ts', size: [640, 352], every: 2 },
  { file: drone, size: [640, 352], start: 100, every: 2 },
  { file: drone, size: [640, 352], start: 220, every: 3 },
  { file: flower, size: [640, 352], every: 4 },
  { file: street, size: [640, 352], every: 2 },
  { file: street, size: [960, 544], start: 100, every: 4 },
];

/** None of these shows a scene of the corpus's `stills`. */
export const STILL_CLIPS: Clip[] = [
  ...CLIPS.filter(({ file }) => file !== foreman && !file.includes('CAWP5')),
  ...['stefan', 'cars', 'room-left', 'turn-left'].map((name): Clip => ({
    file: `sources/${name}.264`,
    size: [480, 288],
  })),
];

interface Coding {
  name: string;
  x264: (macroblocksAcross: number) => string;
  loss: RandomLoss;
  options?: DamageOptions;
  extension?: string;
}

const CODINGS: Coding[] = [
  {
    name: 'rows',
    x264: (across) => `bframes=0:cabac=0:8x8dct=0:weightp=0:slice-max-mbs=${across}`,
    loss: { percent: 10 },
  },
  { name: 'scattered', x264: () => 'bframes=2:slice-max-mbs=7', loss: { percent: 8, burst: 1.5 } },
  { name: 'bursts', x264: () => 'bframes=3:slice-max-size=1000', loss: { percent: 7, burst: 3 } },
  { name: 'slices', x264: () => 'bframes=0:slice-max-size=1000', loss: { percent: 6, burst: 3 } },
  { name: 'pictures', x264: () => 'bframes=0', loss: { percent: 9 }, options: { unit: 'picture' } },
  { name: 'ts', x264: () => 'bframes=2', loss: { percent: 4 }, extension: 'ts' },
];

export function ffmpegInput({ file, size, start = 0, every = 1 }: Clip, filter = '') {
  const select = `select=gte(n\\,${start})*not(mod(n\\,${every})),setpts=N/25/TB`;
  return [
    '-v',
    'quiet',
    '-i',
    path.join(CORPUS, file),
    '-an',
    '-vf',
    `${select},scale=${size.join(':')}${filter}`,
    '-r',
    '25',
  ];
}

/** The clip coded with x264. `variant` varies the quality and the number of references. */
function encode(clip: Clip, coding: Coding, variant: number) {
  const name = [path.parse(clip.file).name, clip.size[0], clip.start ?? 0, coding.name].join('-');
  const file = path.join(CACHE, `${name}.${coding.extension ?? '264'}`);
  if (!fs.existsSync(file)) {
    const settings = `${coding.x264(clip.size[0] / 16)}:crf=${20 + 2 * (variant % 5)}:ref=${1 + ((variant + 1) % 3)}`;
    const x264 = ['-c:v', 'libx264', '-preset', 'fast', '-x264-params', `${settings}:keyint=24:scenecut=0:threads=1`];
    fs.mkdirSync(CACHE, { recursive: true });
    execFileSync('ffmpeg', [...ffmpegInput(clip), '-frames:v', String(FRAMES), '-pix_fmt', 'yuv420p', ...x264, file]);
  }
  return fs.readFileSync(file);
}

/** One stream, or a left and a right one, before and after loss. */
export interface Trial {
  name: string;
  intact: Uint8Array[];
  damaged: Uint8Array[];
}

function trial(name: string, intact: Uint8Array[], loss: RandomLoss, seed: number, options?: DamageOptions): Trial {
  const damaged = intact.map((bytes, view) => damage(bytes, { ...loss, seed: seed + view }, options).bytes);
  return { name, intact, damaged };
}

function* stereoTrials(scene: string, size: Clip['size'], seed: number): Generator<Trial> {
  const stream = (name: string) => [fs.readFileSync(path.join(CORPUS, `streams/${scene}-mvc-${name}.264`))];
  yield trial(`${scene}-fmo`, stream('fmo'), { percent: 15 }, seed, { view: 'right' });
  yield trial(`${scene}-rows`, stream('rows'), { percent: 10, burst: 2 }, seed + 2, { view: 'right' });
  yield trial(`${scene}-both`, stream('rows'), { percent: 6, burst: 4 }, seed + 4);
  yield trial(`${scene}-pictures`, stream('rows'), { percent: 12 }, seed + 6, { view: 'right', unit: 'picture' });
  for (const [index, coding] of CODINGS.entries()) {
    const pair = ['left', 'right'].map((view) => encode({ file: `sources/${scene}-${view}.264`, size }, coding, index));
    yield trial(`${scene}-pair-${coding.name}`, pair, coding.loss, seed + 8 + 2 * index, coding.options);
  }
}

/** Every clip in every coding, with losses that depend on `seed`. */
export function* trials(seed: number): Generator<Trial> {
  let variant = 0;
  for (const clip of CLIPS) {
    for (const coding of CODINGS) {
      const intact = [encode(clip, coding, variant++)];
      yield trial(`${clip.file} ${coding.name}`, intact, coding.loss, 1000 * seed + variant, coding.options);
    }
    variant++;
  }
  yield* stereoTrials('ballroom', [640, 480], 1000 * seed + 500);
  yield* stereoTrials('drive', [960, 288], 1000 * seed + 600);
}
