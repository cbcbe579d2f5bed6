import fs from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import { FsTree } from 'nx/src/generators/tree';
import prettier from 'prettier';
import { afterAll, describe, expect, test } from 'vitest';
import { root } from '../testing/environment.js';
import { generate } from './strategy/generate.mjs';
import { createNodes } from './targets.mjs';

describe('the inferred targets', () => {
  const [[, { projects }]] = createNodes[1](['nx.json']);

  test('are there for every package, and build its WebAssembly first', () => {
    for (const name of fs.readdirSync(path.join(root, 'packages'))) {
      const { targets } = projects[`packages/${name}`];
      expect(Object.keys(targets)).toEqual(expect.arrayContaining(['wasm', 'build', 'lint', 'typecheck']));
      expect(targets.build.dependsOn).toContain('wasm');
    }
    expect(projects['packages/decoder'].targets.wasm.command).toContain('packages/decoder');
  });

  test('follow the imports of tests', () => {
    const { inputs, dependsOn } = projects['packages/encoder'].targets.test;
    expect(inputs).toContain('{workspaceRoot}/packages/decoder/**/*');
    expect(dependsOn).toContainEqual({ target: 'wasm', projects: expect.arrayContaining(['@framemend/decoder']) });
    expect(projects['packages/wavg'].targets.test.inputs.join()).not.toContain('decoder');
  });
});

describe('a generated strategy package', async () => {
  const tree = new FsTree(root, false);
  await generate(tree, { name: 'generated-for-a-test' });
  const files = tree.listChanges().filter((change) => change.path.startsWith('packages/'));

  // Its own tests run from a folder as deep as a package's, where the other tests do not take it for one.
  fs.mkdirSync(path.join(root, 'out'), { recursive: true });
  const folder = fs.mkdtempSync(path.join(root, 'out', 'generated-'));
  afterAll(() => fs.rmSync(folder, { recursive: true }));
  for (const { path: name, content } of files) {
    const file = path.join(folder, ...name.split('/').slice(2));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  }
  await import(path.join(folder, 'test/generated-for-a-test.test.ts'));

  test('passes ESLint and Prettier', async () => {
    const style = await prettier.resolveConfig(path.join(root, 'package.json'));
    for (const { path: name, content } of files.filter((change) => change.path.endsWith('.ts'))) {
      const [{ messages }] = await new ESLint({ cwd: root }).lintText(String(content), { filePath: name });
      expect(messages).toEqual([]);
      expect(await prettier.check(String(content), { ...style, plugins: [], filepath: name })).toBe(true);
    }
    expect(tree.read('eslint.config.mjs', 'utf8')).toContain("  'generated-for-a-test',\n];");
  });

  test.each([
    ['../up', 'lower case'],
    ['wavg', 'already exists'],
    ['boundary-match', 'already a strategy'],
    ['motion-class', 'already a strategy or preset'],
  ])('cannot be called %s', (name, message) => expect(generate(tree, { name })).rejects.toThrow(message));
});
