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
  /** An FFmpeg filter that is applied last. */
  effect?: string;
}

const foreman = 'conformance/HPCV_BRCM_A.264';
const street = 'speed/street-1080p-high.264';
const flower = 'speed/flower-720p-baseline.264';
const drone = 'field/ardrone_midgop_start.h264';

const container = 'conformance/LS_SVA_D.264';
const ballroom = 'conformance/MVCRP_2.264';

/** A hand-held camera, with motion blur. */
const SHAKE =
  'fps=75,crop=iw-96:ih-64:48+30*sin(n*0.13)+16*sin(n*0.37):32+20*sin(n*0.09+1)+10*sin(n*0.29),tmix=2,fps=25';
/** A camera that is finding its exposure. */
const EXPOSURE = 'eq=brightness=0.12*sin(n*0.25):contrast=1+0.15*sin(n*0.17):eval=frame';
/** A fixed camera, past which things move. */
const PASSING =
  'split=3[a][b][c];[a]loop=-1:1,setpts=N/25/TB,eq=contrast=0.5[ground];[b]crop=110:150[one];[c]crop=70:60:30:200[two];' +
  '[ground][one]overlay=n*5+12*sin(n*0.3)-40:H-n*7:shortest=1:format=yuv444[under];' +
  '[under][two]overlay=W-n*11:90+25*sin(n*0.2):shortest=1:format=yuv444';
/** A second camera that sits lower, and exposes differently. */
const MISMATCH = 'rotate=0.02,scroll=vpos=0.02,eq=contrast=0.85:brightness=-0.04';

/** The corpus's stefan, ice, cars, cockatoo, turn and room are left out, so that they can judge the result. */
const CLIPS: Clip[] = [
  { file: foreman, size: [352, 288], start: 100 },
  { file: foreman, size: [352, 288], start: 160 },
  { file: foreman, size: [704, 576], start: 110, every: 2 },
  { file: 'conformance/CAWP5_TOSHIBA_E.264', size: [352, 288] },
  { file: 'conformance/FRExt_MMCO4_Sony_B.264', size: [352, 288] },
  { file: 'conformance/HCHP2_HHI_A.264', size: [352, 288], every: 3 },
  { file: ballroom, size: [640, 480], start: 110 },
  { file: ballroom, size: [480, 368], start: 150, every: 2 },
  { file: 'sources/drive-left.264', size: [960, 288] },
  { file: 'sources/carphone-qcif.264', size: [352, 288] },
  { file: 'field/tello.h264', size: [640, 480] },
  { file: 'field/dvb_1080i_cc_errors.ts', size: [640, 352], every: 2 },
  { file: drone, size: [640, 352], start: 100, every: 2 },
  { file: drone, size: [640, 352], start: 220, every: 3 },
  { file: flower, size: [640, 352], every: 4 },
  { file: street, size: [640, 352], every: 2 },
  { file: container, size: [352, 288] },
  { file: flower, size: [640, 352], start: 200, effect: EXPOSURE },
  { file: flower, size: [736, 416], start: 100, effect: SHAKE },
  { file: drone, size: [1056, 608], start: 30, effect: SHAKE },
  { file: ballroom, size: [512, 384], start: 200, effect: PASSING },
  { file: street, size: [640, 352], start: 200, effect: `${PASSING},${EXPOSURE}` },
  { file: street, size: [960, 544], start: 100, every: 4 },
];

/** None of these shows a scene of the corpus's `stills`. */
export const STILL_CLIPS: Clip[] = [
  ...CLIPS.filter(({ file, effect }) => !effect && ![foreman, container].includes(file) && !file.includes('CAWP5')),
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

export function ffmpegInput({ file, size, start = 0, every = 1, effect = 'null' }: Clip, filter = '') {
  const select = `select=gte(n\\,${start})*not(mod(n\\,${every})),setpts=N/25/TB`;
  return [
    '-v',
    'quiet',
    '-i',
    path.join(CORPUS, file),
    '-an',
    '-vf',
    `${select},scale=${size.join(':')},${effect}${filter}`,
    '-r',
    '25',
  ];
}

/** The clip coded with x264. `variant` varies the quality and the number of references. */
function encode(clip: Clip, coding: Coding, variant: number) {
  const name = [path.parse(clip.file).name, clip.size[0], clip.start ?? 0, clip.effect?.length ?? 0, coding.name].join(
    '-',
  );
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
  const view = (side: string): Clip => ({ file: `sources/${scene}-${side}.264`, size });
  yield* pairTrials(view('left'), view('right'), seed + 8);
}

function* pairTrials(left: Clip, right: Clip, seed: number): Generator<Trial> {
  for (const [index, coding] of CODINGS.entries()) {
    const pair = [left, right].map((clip) => encode(clip, coding, index));
    yield trial(`${right.file} paired ${coding.name}`, pair, coding.loss, seed + 2 * index, coding.options);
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
  // Pairs in which the other view is often no help, as when something is close to one camera.
  const still: Clip = { file: flower, size: [640, 352], start: 150 };
  yield* pairTrials(
    { ...still, effect: `${MISMATCH},drawbox=0:ih*0.6:iw:ih:gray:fill,noise=alls=6:allf=t` },
    still,
    1000 * seed + 700,
  );
  const passing: Clip = { file: ballroom, size: [512, 384], start: 200, effect: PASSING };
  yield* pairTrials({ ...passing, start: 60, effect: `scroll=hpos=0.03,${MISMATCH}` }, passing, 1000 * seed + 800);
}
