// Usage: collect NETWORKS FOLDER SEED [PART PARTS]. Repairs damaged streams with the present weights, so that errors
// spread as they really do, and saves what the networks in the comma-separated list saw.
import { defineCorrector, defineFilter, defineHealer, definePictureStrategy } from '@framemend/registry';
import { fuse, fusion } from '../../packages/fusion/src/fusion.js';
import { heal, healScene } from '../../packages/healing/src/heal.js';
import { hindsight } from '../../packages/healing/src/hindsight.js';
import { sweep } from '../../packages/healing/src/sweep.js';
import { Harvest } from './collect/harvest.js';
import { Records } from './collect/records.js';
import { collectStills } from './collect/stills.js';
import { truthOf } from './collect/truth.js';
import { repairedFrames, streamOf } from './decoding.js';
import { trials } from './footage/trials.js';
import type { Trial } from './footage/trials.js';

/** The share of trials that run as the preset `best` does. */
const SPATIAL_SHARE = 0.06;
/** And the share that have a single reference, as a scene made by hand often has. */
const ONE_REFERENCE_SHARE = 0.08;

const [list, folder, seed, part = '0', parts = '1'] = process.argv.slice(2);
const networks = list.split(',');
const records = new Records(folder, `${seed}-${part}`);
const share = { part: Number(part), parts: Number(parts) };

/** The plug-ins of `auto`, each under the name `watched`. */
function watched(harvest: Harvest) {
  const saving = <Result>(result: Result): Result => (harvest.save(), result);
  return [
    definePictureStrategy({
      ...fusion,
      name: 'watched',
      solve: (scene, settings) => fuse(scene, settings, harvest.holes(scene)),
    }),
    // A filter runs once all holes are filled.
    defineFilter({ name: 'watched', summary: 'Saves what was seen', parameters: {}, filter: () => harvest.save() }),
    defineHealer({
      ...heal,
      name: 'watched',
      heal: (scene, settings) => saving(healScene(scene, settings, harvest.cells('heal'))),
    }),
    defineCorrector({
      ...hindsight,
      name: 'watched',
      correct: (stretch, settings) => saving(sweep(stretch, settings, harvest.cells('hindsight', stretch.pictures))),
    }),
  ];
}

async function run(trial: Trial): Promise<void> {
  const truth = await truthOf(trial);
  if (!truth) return console.warn(`${trial.name}: skipped, since its pictures cannot be paired`);
  const { random } = trial;
  const hasHindsight = networks.includes('hindsight');
  const config = {
    default: [
      {
        use: 'watched',
        spatial: networks.includes('finish') && random.chance(SPATIAL_SHARE),
        secondReference: !random.chance(ONE_REFERENCE_SHARE),
        filtered: true,
      },
      { use: 'extrapolation' },
    ],
    filter: { use: 'watched' },
    inherited: networks.includes('heal') ? [{ use: 'watched' }] : [],
    output: hasHindsight ? [{ use: 'watched' }] : [],
  };
  const plugins = watched(new Harvest(networks, truth, records, random));
  const frames = repairedFrames(trial.damaged.map(streamOf), config, trial.isLive && !hasHindsight, plugins);
  while (!(await frames.next()).done);
}

if (list === 'spatial') collectStills(records, Number(seed), share);
else for await (const trial of trials(Number(seed), share)) await run(trial);
