// Packs what is already built. Each tarball is made from a copy, so that no script runs and dist/ is left alone.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { neededBy, readManifest } from '../build/workspace.mjs';
import { run } from './run.mjs';

/** What npm packs whether or not a manifest's "files" lists it. */
const ALWAYS = ['README.md', 'LICENSE'];

function copyPackage(folder, to, changes) {
  const manifest = { ...readManifest(folder), scripts: undefined, ...changes };
  for (const name of [...manifest.files, ...ALWAYS].filter((each) => fs.existsSync(path.join(folder, each))))
    fs.cpSync(path.join(folder, name), path.join(to, name), { recursive: true });
  fs.writeFileSync(path.join(to, 'package.json'), JSON.stringify(manifest, null, 2));
}

/**
 * Packs the package in `folder` into `destination`, and returns the tarball's path. Those of our packages that it needs
 * are inside, since no registry has them. What they need from the registry becomes its own dependency.
 */
export function packAlone(folder, destination) {
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-pack-'));
  try {
    const needed = neededBy(folder);
    const bundleDependencies = needed.map((each) => readManifest(each).name);
    const dependencies = Object.assign({}, ...[...needed, folder].map((each) => readManifest(each).dependencies));
    copyPackage(folder, stage, { dependencies, bundleDependencies, devDependencies: undefined, workspaces: undefined });
    // npm would take a bundled package's dependencies for bundled too, and not fetch them.
    for (const each of needed)
      copyPackage(each, path.join(stage, 'node_modules', readManifest(each).name), { dependencies: undefined });
    const [{ filename }] = JSON.parse(run(stage, 'npm', 'pack', '--json', '--pack-destination', destination));
    return path.join(destination, filename);
  } finally {
    fs.rmSync(stage, { recursive: true });
  }
}
