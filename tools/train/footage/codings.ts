// The ways in which scenes are coded, each with the loss that goes with it.
import fs from 'node:fs';
import { createPlane } from '@framemend/bitstream-model';
import { createEncoder } from '@framemend/encoder';
import type { EncoderOptions } from '@framemend/encoder';
import type { Random } from '../random.js';
import { glitches, outages, steady } from './losses.js';
import type { Loss } from './losses.js';
import { ffmpeg, frameBytes, frameCount } from './video.js';
import type { Video } from './video.js';

export interface Coding {
  readonly name: string;
  /** Writes one stream for all the views, or one for each. `files` has a name for each view. */
  encode(views: readonly Video[], files: readonly string[], random: Random): void;
  loss(random: Random): Loss;
  /** The share of its trials that have no look-ahead. */
  readonly live: number;
}

type Encode = Coding['encode'];

/** MPEG-TS, for its timestamps. */
const x264 =
  (settings: (random: Random, macroblocksAcross: number) => string): Encode =>
  (views, files, random) => {
    const preset = random.pick(['veryfast', 'veryfast', 'fast']);
    const usual = `crf=${random.integer(19, 28)}:ref=${random.integer(1, 3)}:scenecut=${random.pick([0, 40])}:threads=1`;
    const all = `${usual}:keyint=${random.integer(20, 36)}:${settings(random, views[0].width / 16)}`;
    views.forEach((view, index) =>
      ffmpeg(view, '-c:v', 'libx264', '-preset', preset, '-x264-params', all, '-f', 'mpegts', files[index]),
    );
  };

/** Our own encoder, for slice groups and MVC. */
const own =
  (options: EncoderOptions, frames: number): Encode =>
  (views, [file], random) => {
    const { width, height } = views[0];
    const encoder = createEncoder({ width, height, views: views.length }, { qp: random.integer(24, 32), ...options });
    const planesAt = (video: Video, frame: number) =>
      [0, 1, 1.25].map((start, plane) => {
        const data = video.data.subarray(frame * frameBytes(video) + start * width * height);
        return plane ? createPlane(width / 2, height / 2, data) : createPlane(width, height, data);
      });
    const coded = Array.from({ length: Math.min(frames, frameCount(views[0])) }, (_, frame) => {
      return encoder.encode(views.map((view) => planesAt(view, frame))).bytes;
    });
    fs.writeFileSync(file, Buffer.concat(coded));
  };

const steadyLoss =
  (unit: Loss['unit'], [low, high]: number[], burst: number, secondViewOnly = false): Coding['loss'] =>
  (random) => ({ unit, channel: steady(random, random.scale(low, high) / 100, burst), secondViewOnly });

const longGop = (random: Random): string => `keyint=${random.pick([40, 50, 60, 90])}`;

const rows: Coding = {
  name: 'rows',
  encode: x264((_, across) => `bframes=0:cabac=0:8x8dct=0:weightp=0:slice-max-mbs=${across}`),
  loss: steadyLoss('slice', [3, 14], 1),
  live: 0.15,
};
const bursts: Coding = {
  name: 'bursts',
  encode: x264((random) => `bframes=${random.integer(2, 3)}:slice-max-size=1100`),
  loss: steadyLoss('slice', [2, 8], 3),
  live: 0.15,
};
const slices: Coding = {
  name: 'slices',
  encode: x264(
    (random, across) =>
      `bframes=0:${random.pick(['slice-max-size=1100', `slice-max-mbs=${across}`, 'slice-max-mbs=9'])}`,
  ),
  loss: steadyLoss('slice', [3, 10], 3),
  live: 0.15,
};
const pictures: Coding = {
  name: 'pictures',
  encode: x264(() => 'bframes=0'),
  loss: steadyLoss('picture', [3, 9], 1.1),
  live: 0.15,
};
const packets: Coding = { ...pictures, name: 'packets', loss: steadyLoss('packet', [1, 5], 2.5) };
const datagrams: Coding = {
  name: 'datagrams',
  encode: x264((random) =>
    `bframes=2:open-gop=${random.pick([0, 0, 1])}:tff=${random.pick([0, 0, 0, 1])}`.replace(':tff=0', ''),
  ),
  loss: steadyLoss('datagram', [1, 4], 1),
  live: 0.15,
};
const glitch: Coding = {
  name: 'glitch',
  encode: x264((random) => `bframes=${random.pick([0, 2, 3, 3])}:${longGop(random)}`),
  loss: (random) => ({ unit: 'datagram', channel: glitches(random, 25) }),
  live: 0.1,
};
const outage: Coding = {
  name: 'outage',
  encode: x264((random) => `bframes=${random.pick([0, 0, 0, 2])}:${longGop(random)}`),
  loss: (random) => ({ unit: 'packet', channel: outages(random) }),
  live: 0.1,
};
const refresh: Coding = {
  name: 'refresh',
  encode: x264(() => 'bframes=0:intra-refresh=1:ref=1:scenecut=0'),
  loss: (random) => (random.chance(0.15) ? outage.loss(random) : steadyLoss('packet', [1, 3], 2.5)(random)),
  live: 0.65,
};
const intra: Coding = {
  name: 'intra',
  encode: own({ gop: 1, fmo: 'dispersed' }, 14),
  loss: steadyLoss('slice', [15, 40], 1),
  live: 0,
};

/** In the order in which scenes take them, so some come twice. */
export const MONO_CODINGS = [
  rows,
  glitch,
  packets,
  outage,
  bursts,
  refresh,
  datagrams,
  pictures,
  glitch,
  slices,
  outage,
  refresh,
  intra,
];

export const STEREO_CODINGS: Coding[] = [
  {
    name: 'mvc-fmo',
    encode: own({ fmo: 'dispersed' }, Infinity),
    loss: steadyLoss('slice', [10, 20], 1, true),
    live: 0,
  },
  {
    name: 'mvc-rows',
    encode: own({}, Infinity),
    loss: (random) =>
      random.pick([
        steadyLoss('slice', [8, 20], 1, true),
        steadyLoss('slice', [4, 8], 4),
        steadyLoss('picture', [8, 14], 1, true),
      ])(random),
    live: 0.1,
  },
  slices,
];
