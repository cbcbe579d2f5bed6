// Usage: node tools/train/run.mjs collect-stills|collect-video|evaluate ARGUMENTS...
// Runs one of this folder's scripts against the sources, since they need more of them than the packages export.
import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { root } from '../build/workspace.mjs';

const [script, ...rest] = process.argv.slice(2);
const outfile = `out/train/${script}.mjs`;
const run = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: 'inherit' });

run('tools/build/wasm.mjs');
buildSync({
  absWorkingDir: root,
  entryPoints: [`tools/train/${script}.ts`],
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  platform: 'node',
  format: 'esm',
  outfile,
});
run(outfile, ...rest);
