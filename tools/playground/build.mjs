import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { root } from '../build/workspace.mjs';
import { withGlitches } from './glitches.mjs';

const source = (file) => path.join(root, 'playground', file);
const testData = (file) => path.join(root, 'test-data', file);

const ENTRY_POINTS = {
  page: 'page.ts',
  style: 'style.css',
  'repair-worker': 'repair/worker.ts',
  'before-worker': 'repair/before-worker.ts',
  'compare-worker': 'compare/worker.ts',
};

/** Writes the playground into `folder` as static files, which any web server can serve. */
export async function buildPlayground(folder) {
  fs.rmSync(folder, { recursive: true, force: true });
  await build({
    entryPoints: Object.entries(ENTRY_POINTS).map(([out, file]) => ({ in: source(file), out })),
    outdir: folder,
    tsconfig: path.join(root, 'tsconfig.base.json'),
    ...{ bundle: true, splitting: true, format: 'esm', target: 'es2022' },
  });
  fs.copyFileSync(source('index.html'), path.join(folder, 'index.html'));
  for (const name of ['sample.264', 'stereo.264']) fs.copyFileSync(testData(name), path.join(folder, name));
  fs.writeFileSync(path.join(folder, 'glitches.264'), withGlitches(fs.readFileSync(testData('sample.264'))));
}
