// Usage: node tools/build/all.mjs [PACKAGE...]
// Builds those packages with what they need, or all, through nx, which skips those whose sources have not changed.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { compileAssembly } from './assembly.mjs';
import { readManifest, root } from './workspace.mjs';

const names = process.argv.slice(2);
// nx would start the compiler anew for each package.
if (names.length === 0) await compileAssembly();
const nxFolder = path.join(root, 'node_modules/nx');
const args = [path.join(nxFolder, readManifest(nxFolder).bin.nx), 'run-many', '-t', 'build'];
if (names.length > 0) args.push('-p', ...names);
const env = { ...process.env, NX_DAEMON: 'false', NX_NO_CLOUD: 'true', NX_ISOLATE_PLUGINS: 'false' };
const nx = spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
// Silence on success keeps the output of `npm pack` to the tarball's name.
if (nx.status !== 0) process.stderr.write(nx.stdout + nx.stderr);
process.exitCode = nx.status ?? 1;
