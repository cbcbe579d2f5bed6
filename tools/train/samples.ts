// Records what the kernels work with for a hole, in the layouts that samples.py reads.
import fs from 'node:fs';
import type { Plane } from '@framemend/bitstream-model';
import type { Engine } from '../../packages/fusion/src/kernels.js';

/** How many features the kernels give for a hole and for a hypothesis, as in packages/fusion/assembly. */
export const FEATURES = { temporal: [44, 36], spatial: [22, 28] } as const;
const FINISH_FEATURES = 96;
const CORRECTIONS = 12;
const FEATURE_ONE = 256;

/** A macroblock and the ring of samples around it. */
const RINGED = 18;

/** A sample that still lacks the true samples of its macroblock. */
export interface Pending {
  file: string;
  parts: ArrayBufferView[];
}

function features({ memory }: Engine, address: number, count: number) {
  return Int16Array.from(new Float32Array(memory.buffer, address, count * 4), (value) =>
    Math.round(value * FEATURE_ONE),
  );
}

function ringed({ kernels, memory }: Engine, index: number) {
  const patch = new Int16Array(memory.buffer, kernels.patchOf(index), 32 * 32);
  const samples = new Uint8Array(RINGED * RINGED);
  for (let y = 0; y < RINGED; y++) samples.set(patch.subarray((y + 7) * 32 + 7, (y + 7) * 32 + 7 + RINGED), y * RINGED);
  return samples;
}

export function mixerSample(engine: Engine, network: keyof typeof FEATURES, count: number): Pending {
  const [holeCount, hypothesisCount] = FEATURES[network];
  const each = Array.from({ length: count }, (_, index) => index);
  const parts = [
    features(engine, engine.kernels.holeFeatureList(), holeCount),
    ...each.map((index) => features(engine, engine.kernels.featuresOf(index), hypothesisCount)),
    ...each.map((index) => ringed(engine, index)),
    ringed(engine, -1),
  ];
  return { file: `${network}-${count}`, parts };
}

export function finishSample(engine: Engine): Pending {
  const { kernels, memory } = engine;
  const words = (address: number, count: number) => new Int16Array(memory.buffer, address, count).slice();
  const parts = [
    words(kernels.finishFeatureList(), FINISH_FEATURES * 4),
    words(kernels.signalOf(0), CORRECTIONS * 256),
    ringed(engine, -1),
  ];
  return { file: 'finish', parts };
}

export function macroblockOf({ data, stride, width }: Plane, address: number) {
  const start = Math.floor(address / (width / 16)) * 16 * stride + (address % (width / 16)) * 16;
  return Uint8Array.from({ length: 256 }, (_, index) => data[start + (index >> 4) * stride + (index & 15)]);
}

/** `pictureError` is the mean squared error that was left in all the holes of the sample's picture. */
export function saveSample(folder: string, { file, parts }: Pending, truth: Uint8Array, pictureError: number) {
  const bytes = [...parts, truth, Float32Array.of(pictureError)].map((part) => new Uint8Array(part.buffer));
  fs.appendFileSync(`${folder}/${file}.bin`, Buffer.concat(bytes));
}
