import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { scratchFolder } from '../testing/scratch.js';
import { noCircles } from './no-circles.mjs';

const { at, write } = scratchFolder();
const config = {
  files: ['*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { own: { rules: { circles: noCircles } } },
  rules: { 'own/circles': 'error' },
};
const lint = (text) =>
  new Linter({ cwd: at() }).verify(text, config, write('a.ts', text)).map(({ message }) => message);

test('a circle is found through types, exports and dynamic imports', () => {
  write('b.ts', "export * from './c.js';");
  write('c.ts', "export const load = () => import('./a.js');");
  write('leaf.ts', 'export type Leaf = 1;');
  expect(lint("import type { B } from './b.js';")).toEqual(['This import closes a circle: b.ts → c.ts → a.ts.']);
  expect(lint("import type { Leaf } from './leaf.js';")).toEqual([]);
});
