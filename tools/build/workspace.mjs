import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const readManifest = (folder) => JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));

export const packageFolders = fs
  .readdirSync(path.join(root, 'packages'))
  .map((name) => path.join(root, 'packages', name))
  .filter((folder) => fs.existsSync(path.join(folder, 'package.json')));

/** The source file behind an import of one of our packages, or undefined for any other import. */
export function sourceOf(specifier) {
  const [, name, entry = 'index'] = /^(?:@framemend\/|(?=framemend))([\w-]+)(?:\/([\w-]+))?$/.exec(specifier) ?? [];
  return name && path.join(root, 'packages', name, 'src', `${entry}.ts`);
}
