// Usage: node tools/train/run.mjs neutral|collect ARGUMENTS...
// Runs one of this folder's scripts against the sources, since they need more of them than the packages export.
import { execFileSync } from 'node:child_process';
import { root } from '../build/workspace.mjs';
import { bundle } from './bundle.mjs';

const [script, ...rest] = process.argv.slice(2);
execFileSync(process.execPath, [bundle(script), ...rest], { cwd: root, stdio: 'inherit' });
