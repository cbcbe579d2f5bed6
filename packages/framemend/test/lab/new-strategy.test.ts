import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { root, testData } from '../../../../tools/testing/environment.js';
import { workshop } from './support.js';

const { at, read, write, run } = workshop();

test('the walk through a new strategy works as docs/new-strategy.md tells it', () => {
  const page = fs.readFileSync(path.join(root, 'docs/new-strategy.md'), 'utf8');
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, text]) => text);
  fs.cpSync(testData(''), at('test-data'), { recursive: true });
  write('outer-match.ts', blocks('ts')[0]);
  write('outer-match.json', blocks('json')[0]);

  const lines = blocks('sh').join('').trim().split('\n');
  const [, comparison, table] = lines.map((line) => run(line.replace('framemend ', '')).stdout);
  expect(comparison).toMatch(/^overall +3\d\./m);
  expect(table).toMatch(/outer-match radius=4 +\|[^|]+\| +\+\d/);
  expect(read('out/outer-match/report.html')).toContain('alt="outer-match radius=4"');
});
