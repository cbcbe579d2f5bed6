// TypeScript's grammar has no decorators on functions, so they pass through Prettier as comments.
import { parsers as typescript } from 'prettier/plugins/typescript';
import { printers as estree } from 'prettier/plugins/estree';

export const parsers = {
  assemblyscript: {
    ...typescript.typescript,
    astFormat: 'assemblyscript',
    preprocess: (text) => text.replace(/^@inline$/gm, '//@inline'),
  },
};

export const printers = {
  assemblyscript: {
    ...estree.estree,
    printComment: (path, options) =>
      path.node.value === '@inline' ? '@inline' : estree.estree.printComment(path, options),
  },
};
