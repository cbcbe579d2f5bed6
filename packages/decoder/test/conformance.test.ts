import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { clonePlane } from '@framemend/bitstream-model';
import { describe, expect, test } from 'vitest';
import { corpus, hasCorpus } from '../../../tools/testing/environment.js';
import { decode } from '../src/index.js';
import { streamOf, unitsOf } from './decoding.js';

const present = hasCorpus();
const rows = present
  ? fs
      .readFileSync(corpus('conformance/expected.tsv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split('\t'))
  : [];
const files = [...new Set(rows.map(([file]) => file))];

describe.skipIf(!present)('the conformance streams', () => {
  test('are listed', () => expect(files.length).toBeGreaterThan(90));

  test.each(files)('%s has its published md5, and no damage', async (file) => {
    const expected = rows.filter(([name]) => name === file).map(([, , , md5]) => md5);
    const hashes = expected.map(() => createHash('md5'));
    const units = unitsOf(fs.readFileSync(corpus(`conformance/${file}`)));
    for await (const { views } of decode(streamOf(units), { conceal: () => expect.unreachable('nothing is lost') })) {
      views.forEach(({ planes, inheritsDamage }, view) => {
        expect(inheritsDamage).toBe(false);
        for (const plane of planes) hashes[view].update(clonePlane(plane).data);
      });
    }
    expect(hashes.map((hash) => hash.digest('hex'))).toEqual(expected);
  });
});
