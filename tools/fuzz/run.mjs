// npm run fuzz -- [--minutes N] [--seed N] [FILE...]
// Mutates test-data/ (and any FILE) through every parser, the decoder and the presets. A crash, a case that takes too
// long or too much memory is saved in out/fuzz/.
import { fork } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { compileAssembly } from '../build/assembly.mjs';
import { root } from '../build/workspace.mjs';

const MAX_CASE_SECONDS = 60;
const MAX_MEGABYTES = 1500;

const options = { minutes: { type: 'string', default: '1' }, seed: { type: 'string', default: '1' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const folder = path.join(root, 'out/fuzz');
const program = path.join(folder, 'worker.mjs');
const scratch = path.join(folder, `running-${process.pid}`);
const deadline = Date.now() + 60_000 * Number(values.minutes);

await compileAssembly();
await build({
  entryPoints: [path.join(root, 'tools/fuzz/worker.ts')],
  outfile: program,
  tsconfig: path.join(root, 'tsconfig.base.json'),
  external: ['fast-check', 'jsonc-parser'],
  ...{ bundle: true, format: 'esm', platform: 'node' },
});

/** Runs a worker until it fails or time is up. Gives the last case that it began, and the fault if there was one. */
function supervise(first) {
  return new Promise((resolve) => {
    const worker = fork(program, [String(first), scratch, ...positionals], {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let [current, stopped, errors] = [undefined, undefined, ''];
    const stop = (fault) => {
      stopped ??= { fault };
      worker.kill('SIGKILL');
    };
    const watchdog = setTimeout(() => stop(`it takes over ${MAX_CASE_SECONDS} s`), 1000 * MAX_CASE_SECONDS);
    worker.stderr.on('data', (text) => (errors += text));
    worker.on('message', (message) => {
      if (stopped) return;
      current = message;
      watchdog.refresh();
      if (message.rss > MAX_MEGABYTES * 2 ** 20) stop(`the cases before it took over ${MAX_MEGABYTES} MB`);
      else if (Date.now() > deadline) stop(undefined);
    });
    worker.on('close', () => {
      clearTimeout(watchdog);
      resolve({ current, fault: stopped ? stopped.fault : errors.trim() });
    });
  });
}

let next = Number(values.seed);
let faults = 0;
while (Date.now() < deadline) {
  const { current, fault } = await supervise(next);
  if (!current) throw new Error(`the fuzzer could not start:\n${fault}`);
  next = current.number + 1;
  if (fault === undefined) continue;
  const saved = path.join(folder, `${current.number}.${current.target}`);
  fs.copyFileSync(scratch, saved);
  console.log(`${saved}: ${fault}\n`);
  faults++;
}
fs.rmSync(scratch, { force: true });
console.log(`${next - Number(values.seed)} cases, ${faults} faults`);
process.exitCode = faults > 0 ? 1 : 0;
