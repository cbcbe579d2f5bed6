import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from '../../../tools/testing/environment.js';

it('makes a wrong name or parameter a compile error', () => {
  const { config } = ts.readConfigFile(path.join(root, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const file = path.join(root, 'packages/registry/test/types.ts');
  const program = ts.createProgram([file], { ...options, noEmit: true, types: [], lib: ['lib.es2023.d.ts'] });
  const messages = program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText, start }) => `at ${start}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
  expect(messages).toEqual([]);
});
