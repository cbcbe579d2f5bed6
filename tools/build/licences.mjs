import fs from 'node:fs';
import path from 'node:path';
import { readManifest, root } from './workspace.mjs';

const packageFolderOf = (id) => /^(.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)/.exec(id)?.[1];

function noticeOf(folder) {
  const { name, version, license } = readManifest(folder);
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const heading = `${name} ${version} (${license}), whose source is at https://www.npmjs.com/package/${name}/v/${version}`;
  return `${heading}\n\n${fs.readFileSync(path.join(folder, file), 'utf8').trim()}\n`;
}

/** A rollup plug-in that puts our licence into the package, and the licences of what it bundles into dist/. */
export const licences = {
  name: 'licences',
  generateBundle(_, bundle) {
    fs.copyFileSync(path.join(root, 'LICENSE'), 'LICENSE');
    const ids = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    const folders = [...new Set(ids.filter((id) => !id.startsWith('\0')).map(packageFolderOf))].filter(Boolean).sort();
    if (folders.length === 0) return;
    const source = folders.map(noticeOf).join(`\n${'-'.repeat(80)}\n\n`);
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.txt', source });
  },
};
