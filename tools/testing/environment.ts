// What tests may use beyond the checkout. A test that needs something absent skips, and says so here.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { corpus } from '../corpus/folder.mjs';

export { corpus };
export const root = fileURLToPath(new URL('../..', import.meta.url));
export const testData = (file: string) => path.join(root, 'test-data', file);

function present(found: boolean, what: string) {
  if (!found) console.warn(`${what} is absent: skipping the tests that need it`);
  return found;
}

export const hasCorpus = () => present(fs.existsSync(corpus('cases.json')), `The corpus, ${corpus('')},`);
export const hasFfmpeg = () => present(spawnSync('ffmpeg', ['-version']).status === 0, 'FFmpeg');

/** The path of Chromium, if it is on the PATH. */
export function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const files = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((dir) => names.map((name) => path.join(dir, name)));
  const found = files.find((file) => fs.existsSync(file));
  return present(found !== undefined, 'Chromium') ? found : undefined;
}
