// What tests may use beyond the checkout. A test that needs something absent skips, and says so here.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const testData = (file: string) => path.join(root, 'test-data', file);
export const corpus = (file: string) => path.join(root, '../shared/corpus', file);

function present(found: boolean, what: string) {
  if (!found) console.warn(`${what} is absent: skipping the tests that need it`);
  return found;
}

export const hasCorpus = () => present(fs.existsSync(corpus('cases.json')), '../shared/corpus');
export const hasFfmpeg = () => present(spawnSync('ffmpeg', ['-version']).status === 0, 'FFmpeg');
