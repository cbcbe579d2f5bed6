// Usage: collect-stills FOLDER. Conceals holes in single pictures and saves samples for the spatial network.
import { mkdirSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { createPlane, createScene } from '@framemend/bitstream-model';
import { seededRandom } from './random.js';
import { extrapolate, extrapolation } from '../../packages/fusion/src/extrapolation.js';
import { sharedEngine } from '../../packages/fusion/src/kernels.js';
import { STILL_CLIPS, ffmpegInput } from './clips.js';
import { macroblockOf, mixerSample, saveSample } from './samples.js';

const PICTURES = 12;
const HOLES_PER_PICTURE = 250;
const TURNS = ['', ',hflip', ',transpose'];

const [folder] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
const engine = sharedEngine();
const random = seededRandom(1);
const { waves, directions } = extrapolation.parameters;

/** In turn: a checkerboard, rows, and random macroblocks. */
function lossMask(across: number, down: number, kind: number) {
  const lostRows = Array.from({ length: down }, () => random() < 0.3);
  return Array.from({ length: across * down }, (_, address) => {
    const row = Math.floor(address / across);
    return [(row + (address % across)) % 2 === 0, lostRows[row], random() < 0.3][kind % 3];
  });
}

for (const [index, clip] of STILL_CLIPS.entries()) {
  const turn = TURNS[index % TURNS.length];
  const [width, height] = turn === ',transpose' ? clip.size.toReversed() : clip.size;
  const input = ffmpegInput({ ...clip, every: 4 * (clip.every ?? 1) }, `${turn},format=yuv420p,extractplanes=y`);
  const video = execFileSync('ffmpeg', [...input, '-frames:v', String(PICTURES), '-f', 'rawvideo', '-'], {
    maxBuffer: 2 ** 30,
  });
  for (let picture = 0; picture < video.length / (width * height); picture++) {
    const plane = createPlane(width, height, video.subarray(picture * width * height));
    const lost = lossMask(width / 16, height / 16, picture);
    const addresses = lost.flatMap((isLost, address) => (isLost ? [address] : []));
    extrapolate(engine, createScene({ planes: [plane], lost }), {
      waves: waves.default,
      directions: directions.default,
    });
    addresses.forEach((address, hole) => {
      if (random() > HOLES_PER_PICTURE / addresses.length) return;
      const count = engine.kernels.extrapolateHole(hole, waves.default, directions.default);
      if (count > 0) saveSample(folder, mixerSample(engine, 'spatial', count), macroblockOf(plane, address), 0);
    });
  }
}
