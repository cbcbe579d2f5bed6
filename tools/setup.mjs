// Takes a fresh clone to a built one. Installing builds too, through the `prepare` script.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

const modified = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = modified('node_modules/.package-lock.json') >= modified('package-lock.json');
console.error(installed ? 'Building…' : 'Installing and building…');
const command = installed ? 'npm run --silent build' : 'npm ci --include=dev';
// All output goes to standard error, so that `npm pack` prints only the tarball's name.
process.exitCode = spawnSync(command, { shell: true, stdio: ['inherit', 2, 2] }).status ?? 1;
