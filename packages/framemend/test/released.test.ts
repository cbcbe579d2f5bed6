// `released/` holds what release 0.1.0 was given and what it wrote. Never remake those files.
import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { beforeAll, expect, test } from 'vitest';
import { root, testData } from '../../../tools/testing/environment.js';
import { workshop } from './lab/support.js';
import { md5 } from './support.js';

const { at, read, run } = workshop();
const isTime = (key) => key.includes('Ms');
/** A config that is varied keeps its steps, though not always its description or a mark that has lost its filter. */
const json = (name) =>
  JSON.parse(read(name), (key, value) =>
    isTime(key) || ['filtered', 'description'].includes(key) ? undefined : value,
  );

beforeAll(() => {
  fs.cpSync(path.join(import.meta.dirname, 'released'), at(), { recursive: true });
  for (const name of ['stereo.264', 'high-damaged.264']) fs.copyFileSync(testData(name), at(name));
  run('ablate experiment.json -o now --threads 1');
});

test.each(['config', 'experiment'])('a stored %s fits the schema', (kind) => {
  const schema = JSON.parse(fs.readFileSync(path.join(root, `schemas/${kind}.schema.json`), 'utf8'));
  expect(new Ajv({ strict: false }).validate(schema, JSON.parse(read(`${kind}.json`)))).toBe(true);
});

test('a stored config gives the same video, and a report with all that the stored one says', () => {
  const { stderr } = run('conceal high-damaged.264 -s config.json -o out.yuv --report now.json');
  expect(stderr).not.toContain('framemend:');
  expect(md5(fs.readFileSync(at('out.yuv')))).toBe('f70f77cd66ff39ff9434e5432ab21f9a');
  expect(json('now.json')).toMatchObject(json('report.json'));
});

test('a stored experiment gives the same results', () => {
  expect(json('now/results.json')).toMatchObject(json('results.json'));
});

test.each(['summary.csv', 'trials.csv'])('%s has the stored columns in their places', (name) => {
  const cells = (file) =>
    read(file)
      .trimEnd()
      .split(/\r?\n/)
      .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/));
  const [stored, now] = [cells(name), cells(`now/${name}`)];
  const steady = (rows) => rows.map((row) => stored[0].map((key, column) => isTime(key) || row[column]));
  expect(steady(now)).toEqual(steady(stored));
});
