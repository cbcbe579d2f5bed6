// Usage: node tools/setup.mjs [--command | PACKAGE...]
// Takes a fresh clone to a built one: all of it, only the command, or some packages with what they need.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { packageFolders, root } from './build/workspace.mjs';

const modified = (file) => fs.statSync(path.resolve(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** When a file, or anything in a folder, was last changed. */
function lastChange(place) {
  const full = path.resolve(root, place);
  const isFolder = fs.statSync(full, { throwIfNoEntry: false })?.isDirectory();
  const inside = isFolder ? fs.readdirSync(full, { recursive: true }) : [];
  return Math.max(modified(full), ...inside.map((name) => modified(path.join(full, name))));
}

function isCommandCurrent() {
  const sources = packageFolders.flatMap((folder) =>
    ['src', 'assembly', 'package.json'].map((part) => path.join(folder, part)),
  );
  const tooling = ['package-lock.json', 'rollup.config.mjs', 'tsconfig.base.json', 'tools/build'];
  return modified('packages/framemend/dist/cli.js') > Math.max(...[...sources, ...tooling].map(lastChange));
}

function step(title, program, args, options) {
  console.error(title);
  // All output goes to standard error, so that `npm pack` prints only the tarball's name.
  const { status } = spawnSync(program, args, { cwd: root, stdio: ['inherit', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const wanted = process.argv.slice(2);
// No dependency needs its install script, and our own would build everything.
if (modified('node_modules/.package-lock.json') < modified('package-lock.json'))
  step('Installing…', 'npm ci --include=dev --ignore-scripts --prefer-offline', [], { shell: true });
if (wanted[0] !== '--command') step('Building…', process.execPath, ['tools/build/all.mjs', ...wanted]);
else if (!isCommandCurrent()) step('Building the command…', process.execPath, ['tools/build/command.mjs']);
