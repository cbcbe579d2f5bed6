// Where the corpus of third-party video lies. docs/corpus.md says what it holds.
import fs from 'node:fs';
import path from 'node:path';
import { root } from '../build/workspace.mjs';

const SETTING = 'FRAMEMEND_CORPUS';
const DEFAULT_FOLDER = '../shared/corpus';

/**
 * The path of a file of the corpus, whether or not it is there.
 * @param {string} file
 */
export const corpus = (file) => path.resolve(root, process.env[SETTING] || DEFAULT_FOLDER, file);

/**
 * The path of a file of the corpus. If it is not there, the tool ends with one line that says so.
 * @param {string} file
 */
export function neededFromCorpus(file) {
  if (fs.existsSync(corpus(file))) return corpus(file);
  console.error(`${corpus(file)} is missing. ${SETTING} names the corpus's folder; docs/corpus.md says what it holds.`);
  process.exit(1);
}
