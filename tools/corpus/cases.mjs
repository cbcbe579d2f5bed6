// The scored cases of the corpus: loss-free streams, and the bytes that each loses.
import fs from 'node:fs';
import path from 'node:path';
import { neededFromCorpus } from './folder.mjs';

/**
 * An entry of cases.json; docs/corpus.md describes the keys.
 * @typedef {{ stream: string, drop: number[][] }} Input
 * @typedef {{ name: string, suite: string, inputs: Input[], source: string, frames: number, view?: 'left' | 'right' | null,
 *   scored?: number[][], flags?: string[], peers?: Record<string, number> }} Case
 */

/** @returns {Case[]} */
export const readCases = () => JSON.parse(fs.readFileSync(neededFromCorpus('cases.json'), 'utf8'));

/** @param {Input} input */
export function damagedBytes({ stream, drop }) {
  const bytes = fs.readFileSync(neededFromCorpus(stream));
  const starts = [0, ...drop.map(([offset, length]) => offset + length)];
  return Buffer.concat(starts.map((start, index) => bytes.subarray(start, drop[index]?.[0])));
}

/**
 * Writes a case's damaged files, and returns their paths.
 * @param {Case} testCase
 * @param {string} folder
 */
export function saveCase({ name, inputs }, folder) {
  fs.mkdirSync(folder, { recursive: true });
  return inputs.map((input, view) => {
    const file = path.join(folder, `${name}${view > 0 ? '-right' : ''}${path.extname(input.stream)}`);
    fs.writeFileSync(file, damagedBytes(input));
    return file;
  });
}
