// Runs every ```js block of the packages' READMEs and of docs/library.md against the sources, from the root folder.
// A line `console.log(...); // text` must print that text, and every example has such a line or an assertion.
import fs from 'node:fs';
import path from 'node:path';
import { format } from 'node:util';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { root } from './environment.js';

const readmes = fs.readdirSync(path.join(root, 'packages')).map((name) => `packages/${name}/README.md`);
const pages = [...readmes, 'docs/library.md'].filter((page) => fs.existsSync(path.join(root, page)));

// Only files under the root can import the packages.
fs.mkdirSync(path.join(root, 'out'), { recursive: true });
const folder = fs.mkdtempSync(path.join(root, 'out', 'examples-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

describe.each(pages)('%s', (page) => {
  const text = fs.readFileSync(path.join(root, page), 'utf8');
  const examples = [...text.matchAll(/^```js\r?\n(.*?)^```/gms)].map(([, code]) => code);

  test('has an example', () => expect(examples).not.toEqual([]));

  test.each(examples.map((code, index) => [index + 1, code]))('example %i runs', async (number, code) => {
    const file = path.join(folder, `${page.replaceAll('/', '-')}-${number}.mjs`);
    fs.writeFileSync(file, code);
    const printed: string[] = [];
    vi.spyOn(console, 'log').mockImplementation((...values) => void printed.push(format(...values)));
    await import(file);
    const promised = [...code.matchAll(/^\s*console\.log\(.*\); \/\/ (.*)$/gm)].map(([, output]) => output.trim());
    expect(promised.length > 0 || /^\s*assert\./m.test(code), 'the example checks nothing').toBe(true);
    expect(printed).toEqual(expect.arrayContaining(promised));
  });
});
