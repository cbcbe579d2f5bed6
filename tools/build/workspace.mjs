import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const readManifest = (folder) => JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));

export const packageFolders = fs
  .readdirSync(path.join(root, 'packages'))
  .map((name) => path.join(root, 'packages', name))
  .filter((folder) => fs.existsSync(path.join(folder, 'package.json')));

/** The folders of those of our packages that the one in `folder` depends on, directly or not. */
export function neededBy(folder) {
  const { dependencies = {} } = readManifest(folder);
  const direct = packageFolders.filter((other) => readManifest(other).name in dependencies);
  return [...new Set(direct.flatMap((other) => [other, ...neededBy(other)]))];
}

/**
 * The source file behind an import of one of our packages, or undefined for any other import. With `published` it is
 * the file that the package's build starts from, where that is another.
 */
export function sourceOf(specifier, published = false) {
  const [, name, entry = 'index'] = /^(?:@framemend\/|(?=framemend))([\w-]+)(?:\/([\w-]+))?$/.exec(specifier) ?? [];
  if (!name) return undefined;
  const folder = path.join(root, 'packages', name);
  return path.join(folder, (published && readManifest(folder).entries?.[entry]) || `src/${entry}.ts`);
}
