// Bundles the scoring tool. It scores the built framemend, and takes what it needs of the lab from the sources.
import { buildSync } from 'esbuild';
import { root } from '../build/workspace.mjs';

buildSync({
  absWorkingDir: root,
  entryPoints: ['tools/score/run.ts'],
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  external: ['framemend'],
  platform: 'node',
  format: 'esm',
  // Two folders deep, as workspace.mjs is, which finds the root from its own place.
  outfile: 'out/score/run.mjs',
});
