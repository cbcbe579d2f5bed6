// Usage: npm run train. Makes all five networks from nothing, and rewrites their files of weights.
// A network changes what the others see, and what it sees itself in later pictures. So each round repairs some of the
// scenes with the weights of the round before, and training goes on from there with the latest rounds' samples.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { root } from '../build/workspace.mjs';
import { bundle } from './bundle.mjs';

const PYTHON = process.env.PYTHON ?? 'python3';
const SAMPLES = 'out/train/samples';
/** A round takes two of this many parts of the scenes, and the next round the next two. */
const PARTS = 5;
const ROUNDS_KEPT = 3;
const SPATIAL_STEPS = 3000;

/** Steps of training; with 0, samples are only collected. The last round leaves `temporal` as it is, so that the others fit the final one. */
const ROUNDS = [
  { temporal: 1500 },
  { temporal: 2500, finish: 2000 },
  { temporal: 2500, finish: 2000, heal: 1500, hindsight: 1500 },
  { temporal: 2500, finish: 2000, heal: 2000, hindsight: 2500 },
  { temporal: 3000, finish: 2500, heal: 2500, hindsight: 3000 },
  { finish: 3500, heal: 0, hindsight: 0 },
];
/** Trained on from round to round, these two learn the scenes by heart and can do harm on others. So they start anew. */
const AFRESH = { heal: 3000, hindsight: 3500 };

function run(program, ...args) {
  // One thread each, so that sums are taken in the same order every time.
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', PYTHONDONTWRITEBYTECODE: '1' };
  return new Promise((resolve, reject) => {
    const child = spawn(program, args.map(String), { cwd: root, env, stdio: 'inherit' });
    child
      .on('error', reject)
      .on('close', (status) => (status === 0 ? resolve() : reject(new Error(`${args.join(' ')} failed`))));
  });
}

async function collect(networks, folder, seed, parts, of) {
  const script = bundle('collect');
  await Promise.all(parts.map((part) => run(process.execPath, script, networks.join(), folder, seed, part, of)));
}

/** Two at a time. */
async function train(steps, folders) {
  const waiting = Object.entries(steps)
    .filter(([, count]) => count > 0)
    .reverse();
  const work = async () => {
    for (let next; (next = waiting.shift());) await run(PYTHON, 'tools/train/train.py', ...next, ...folders);
  };
  await Promise.all([work(), work()]);
}

process.chdir(root);
await run(PYTHON, '-c', 'import torch');
fs.rmSync(SAMPLES, { recursive: true, force: true });
await run(process.execPath, bundle('neutral'), 'spatial', 'temporal', 'finish', 'heal', 'hindsight');

for (const [round, steps] of ROUNDS.entries()) {
  console.log(`round ${round + 1} of ${ROUNDS.length}`);
  const folderOf = (back) => `${SAMPLES}/${round - back}`;
  await collect(
    Object.keys(steps),
    folderOf(0),
    round + 1,
    [(2 * round) % PARTS, (2 * round + 1) % PARTS],
    round ? PARTS : 2 * PARTS,
  );
  await train(
    steps,
    Array.from({ length: ROUNDS_KEPT }, (_, back) => folderOf(back)),
  );
  fs.rmSync(folderOf(ROUNDS_KEPT - 1), { recursive: true, force: true });
}

await run(process.execPath, bundle('neutral'), ...Object.keys(AFRESH));
await train(
  AFRESH,
  [1, 2].map((back) => `${SAMPLES}/${ROUNDS.length - back}`),
);

// Last, so that it can be changed without the others.
await collect(['spatial'], `${SAMPLES}/stills`, 1, [0, 1], 2);
await train({ spatial: SPATIAL_STEPS }, [`${SAMPLES}/stills`]);
