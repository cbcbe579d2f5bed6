import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { root } from '../build/workspace.mjs';

/** Bundles one of this folder's scripts with the present sources and weights, and returns the file to run. */
export function bundle(script) {
  const outfile = `out/train/${script}.mjs`;
  execFileSync(process.execPath, ['tools/build/wasm.mjs'], { cwd: root, stdio: 'inherit' });
  buildSync({
    absWorkingDir: root,
    entryPoints: [`tools/train/${script}.ts`],
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    platform: 'node',
    format: 'esm',
    outfile,
  });
  return outfile;
}
