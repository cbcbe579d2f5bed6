// Usage: collect-video FOLDER SEED. Decodes damaged streams with the present weights, so that errors spread as they
// really do, and saves samples for the temporal and the finishing network.
import { mkdirSync } from 'node:fs';
import { MacroblockState, clonePlane } from '@framemend/bitstream-model';
import type { Plane, Scene } from '@framemend/bitstream-model';
import { decode } from '@framemend/decoder';
import { repair } from '@framemend/runner';
import { createRegistry, defineClassifier } from '@framemend/registry';
import { demux } from '@framemend/transport';
import { getOrElseW } from 'fp-ts/lib/Either.js';
import { extrapolation } from '../../packages/fusion/src/extrapolation.js';
import { fuse, fusion } from '../../packages/fusion/src/fusion.js';
import type { FusionSettings } from '../../packages/fusion/src/parameters.js';
import type { Engine } from '../../packages/fusion/src/kernels.js';
import { solvingWholeScenes } from '../../packages/fusion/src/solution.js';
import { seededRandom } from './random.js';
import { trials } from './clips.js';
import type { Trial } from './clips.js';
import { finishSample, macroblockOf, mixerSample, saveSample } from './samples.js';
import type { Pending } from './samples.js';

/** Both presets, and live input, which has no look-ahead. */
const EFFORTS = [{}, { hypotheses: 16, spatial: true }, {}, { lookahead: false }, {}];
/** A picture gives this many samples times the square root of its number of holes. Few pictures predict from a B. */
const SAMPLING = { I: 4, P: 4, lost: 4, B: 1.5 };

const [folder, seed] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
const random = seededRandom(Number(seed));

/** The samples of one picture, each with its macroblock's address. */
interface Harvest {
  holes: number[];
  samples: [number, Pending][];
}

let harvest: Harvest;

function fuseAndRecord(engine: Engine, scene: Scene, settings: FusionSettings) {
  const { kernels } = engine;
  const { holes, samples } = harvest;
  const chosen = holes.map(() => random() < SAMPLING[scene.type] / Math.sqrt(holes.length));
  const recording = {
    ...kernels,
    blendHole(hole: number) {
      const count = kernels.blendHole(hole);
      if (chosen[hole] && count > 1) samples.push([holes[hole], mixerSample(engine, 'temporal', count)]);
      return count;
    },
    prepareFinish(hole: number) {
      kernels.prepareFinish(hole);
      if (chosen[hole]) samples.push([holes[hole], finishSample(engine)]);
    },
  };
  return fuse({ ...engine, kernels: recording }, scene, settings);
}

const registry = createRegistry(
  defineClassifier({ name: 'any', summary: 'Any class', parameters: {}, classify: () => 'copy' }),
  { ...fusion, conceal: solvingWholeScenes(fuseAndRecord) },
  extrapolation,
);

async function* frames(streams: Uint8Array[], effort: Partial<FusionSettings>) {
  const pipelines = getOrElseW((error) => {
    throw error;
  })(registry.configure({ default: [{ use: 'fusion', ...effort }, { use: 'extrapolation' }] }));
  const conceal = (scene: Scene) => {
    const states = [...scene.picture.macroblocks.state];
    harvest = {
      holes: states.flatMap((state, address) => (state === MacroblockState.lost ? [address] : [])),
      samples: [],
    };
    repair(scene, pipelines);
    return harvest;
  };
  const [left, right] = streams.map((bytes) => demux(bytes).units);
  for await (const { views } of decode(left, { conceal, right, lookahead: 4 })) {
    yield views.map(({ planes, pictures }) => ({ luma: clonePlane(planes[0]), harvest: pictures[0].repair }));
  }
}

function save({ holes, samples }: Harvest, concealed: Plane, truth: Plane) {
  let error = 0;
  for (const address of holes) {
    const wanted = macroblockOf(truth, address);
    macroblockOf(concealed, address).forEach((sample, index) => (error += (sample - wanted[index]) ** 2));
  }
  for (const [address, sample] of samples)
    saveSample(folder, sample, macroblockOf(truth, address), error / 256 / holes.length);
}

async function run({ name, intact, damaged }: Trial, effort: Partial<FusionSettings>) {
  const decoded = [];
  for (const streams of [intact, damaged]) {
    const video = [];
    for await (const frame of frames(streams, effort)) video.push(frame);
    decoded.push(video);
  }
  const [truth, concealed] = decoded;
  if (truth.length !== concealed.length) return console.warn(`${name}: skipped, since its pictures cannot be paired`);
  concealed.forEach((views, index) =>
    views.forEach(({ luma, harvest }, view) => harvest && save(harvest, luma, truth[index][view].luma)),
  );
}

let count = Number(seed);
for (const trial of trials(Number(seed))) await run(trial, EFFORTS[count++ % EFFORTS.length]);
