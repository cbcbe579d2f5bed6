// `npm run tarball -- NAME...`: builds each package and packs it with what it needs, into the present folder.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { packageFolders, readManifest, root } from '../build/workspace.mjs';
import { packAlone } from './pack.mjs';

const known = packageFolders.map((folder) => path.basename(folder));
const names = process.argv.slice(2).map((name) => name.replace(/^(@framemend|packages)\/|\/$/g, ''));
const unknown = names.find((name) => !known.includes(name));
if (names.length === 0 || unknown !== undefined) {
  const problem = names.length === 0 ? 'name a package' : `there is no package "${unknown}"`;
  console.error(`${problem}; choose from ${known.join(', ')}`);
  process.exit(1);
}

const folders = names.map((name) => path.join(root, 'packages', name));
const setup = [path.join(root, 'tools/setup.mjs'), ...folders.map((folder) => readManifest(folder).name)];
if (spawnSync(process.execPath, setup, { stdio: 'inherit' }).status !== 0) process.exit(1);
for (const folder of folders) console.log(packAlone(folder, path.resolve(process.env.INIT_CWD ?? '.')));
