// An ESLint rule against import circles. The usual plug-ins pass over imports of types, which tie files together too.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { sourceOf } from '../build/workspace.mjs';

const isFile = (file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile();

function resolve(specifier, importer) {
  const named = specifier.startsWith('.') ? path.resolve(path.dirname(importer), specifier) : sourceOf(specifier);
  return named && [named.replace(/\.js$/, '.ts'), named, `${named}.ts`].find(isFile);
}

/** The files of ours that `text` imports in any way, and where it names them. */
const importsIn = (text, importer) =>
  ts
    .preProcessFile(text)
    .importedFiles.map(({ fileName, pos }) => ({ file: resolve(fileName, importer), pos }))
    .filter(({ file }) => file);

const known = new Map();

/** An editor keeps the rule loaded while files change and go. */
function importsOf(file) {
  const changed = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (known.get(file)?.changed !== changed)
    known.set(file, { changed, files: importsIn(fs.readFileSync(file, 'utf8'), file).map((found) => found.file) });
  return known.get(file).files;
}

/** A chain of imports from one file to another, if there is one. */
function chain(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noCircles = {
  meta: { type: 'problem', schema: [], messages: { circle: 'This import closes a circle: {{files}}.' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      const seen = new Set();
      for (const { file, pos } of importsIn(sourceCode.text, filename)) {
        const files = chain(file, filename, seen)?.map((link) => path.relative(path.dirname(filename), link));
        if (files)
          context.report({
            loc: sourceCode.getLocFromIndex(pos),
            messageId: 'circle',
            data: { files: files.join(' → ') },
          });
      }
    },
  }),
};
