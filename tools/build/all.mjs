// Builds every package through nx, which skips those whose sources have not changed.
import { spawnSync } from 'node:child_process';
import './wasm.mjs';
import { root } from './workspace.mjs';

const env = { ...process.env, NX_DAEMON: 'false', NX_NO_CLOUD: 'true', NX_ISOLATE_PLUGINS: 'false' };
const nx = spawnSync('npx --no nx run-many -t build', { cwd: root, env, shell: true, encoding: 'utf8' });
// Silence on success keeps the output of `npm pack` to the tarball's name.
if (nx.status !== 0) process.stderr.write(nx.stdout + nx.stderr);
process.exitCode = nx.status ?? 1;
