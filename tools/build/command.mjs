// Builds the command and the library that it is made of, without type declarations or the other packages' bundles.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { compileAssembly } from './assembly.mjs';
import { root } from './workspace.mjs';

await compileAssembly({ forTests: false });
const rollup = path.join(root, 'node_modules/rollup/dist/bin/rollup');
const args = [rollup, '-c', path.join(root, 'rollup.config.mjs'), '--silent', '--environment', 'SKIP_TYPES'];
const cwd = path.join(root, 'packages/framemend');
process.exitCode = spawnSync(process.execPath, args, { cwd, stdio: 'inherit' }).status ?? 1;
