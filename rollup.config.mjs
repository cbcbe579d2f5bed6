// One config for every package, run in the package's folder. Entries are its "exports", each from src/NAME.ts
// unless "entries" names another file, plus the files it lists under "programs" (commands and workers). What it lists
// under "dependencies" stays external; the rest is bundled.
import fs from 'node:fs';
import path from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { licences } from './tools/build/licences.mjs';
import { readManifest, root, sourceOf } from './tools/build/workspace.mjs';

const manifest = readManifest('.');
const { exports, dependencies = {}, programs = {}, inlineDependencies = [] } = manifest;
// The base config lists no folders, and would have every package read the declarations in every dist/.
const tsconfig = path.join(root, 'tsconfig.json');

const entries = Object.fromEntries(
  Object.values(exports)
    .filter((file) => file.endsWith('.js'))
    .map((file) => path.basename(file, '.js'))
    .map((name) => [name, manifest.entries?.[name] ?? `src/${name}.ts`]),
);

const among = (names) => (id) => id.startsWith('node:') || names.some((name) => `${id}/`.startsWith(`${name}/`));

const sources = {
  name: 'sources',
  resolveId(id, importer) {
    // Node can only load fp-ts as CommonJS; when it is bundled, its ES modules shake down to what is used.
    if (id.startsWith('fp-ts/lib/')) return this.resolve(id.replace('/lib/', '/es6/'), importer);
    return sourceOf(id) ?? null;
  },
};

// Importing node:process as an ES module opens the standard streams, which makes a pipe on them non-blocking.
const globalProcess = {
  name: 'global-process',
  transform: (code) =>
    code.includes("require('node:process')") ? code.replaceAll("require('node:process')", 'globalThis.process') : null,
};

// Each file costs a command about a millisecond to load, so all that an entry needs stays in one chunk.
const manualChunks = programs.cli && { core: [entries.index], 'core-node': [entries.node] };

fs.rmSync('dist', { recursive: true, force: true });

const code = {
  input: { ...entries, ...programs },
  output: { dir: 'dist', format: 'es', chunkFileNames: '[name]-[hash].js', manualChunks },
  external: among(Object.keys(dependencies).filter((name) => !inlineDependencies.includes(name))),
  plugins: [
    sources,
    globalProcess,
    esbuild({ tsconfig, target: 'es2022' }),
    nodeResolve({ extensions: ['.ts', '.js'] }),
    commonjs(),
    licences,
  ],
  // An unused import of a built-in module would keep a bundled library from loading in a browser.
  treeshake: { moduleSideEffects: 'no-external' },
  onwarn(warning, warn) {
    if (!warning.id?.includes('node_modules')) warn(warning);
  },
};

const types = {
  input: entries,
  output: { dir: 'dist', format: 'es' },
  external: among(Object.keys(dependencies)),
  plugins: [dts({ tsconfig, respectExternal: true })],
};

export default process.env.SKIP_TYPES ? code : [code, types];
