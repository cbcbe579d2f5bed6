import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { root } from '../build/workspace.mjs';

const source = (file) => path.join(root, 'playground', file);

/** Writes the playground into `folder` as static files, which any web server can serve. */
export async function buildPlayground(folder) {
  fs.rmSync(folder, { recursive: true, force: true });
  await build({
    entryPoints: [source('page.ts'), source('worker.ts')],
    outdir: folder,
    tsconfig: path.join(root, 'tsconfig.base.json'),
    ...{ bundle: true, splitting: true, format: 'esm', target: 'es2022' },
  });
  for (const file of [source('index.html'), source('style.css'), path.join(root, 'test-data/sample.264')]) {
    fs.copyFileSync(file, path.join(folder, path.basename(file)));
  }
}
