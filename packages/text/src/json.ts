import { InputError } from '@framemend/bitstream-model';
import { parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { readText } from './text.js';

/** A mistake in a JSON file. */
export class JsonError extends InputError {
  constructor(
    /** Such as `line 3, column 7`. It is empty if the whole file is at fault. */
    readonly place: string,
    readonly problem: string,
  ) {
    super(place ? `${place}: ${problem}` : problem);
  }
}

const PROBLEMS: Readonly<Record<string, string>> = {
  InvalidSymbol: 'this is not JSON; names and text go in "double quotes"',
  InvalidNumberFormat: 'this number is malformed',
  PropertyNameExpected: 'expected a name in "double quotes"',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected }',
  CloseBracketExpected: 'expected ]',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'this comment is not closed',
  UnexpectedEndOfString: 'this text has no closing quote',
  UnexpectedEndOfNumber: 'this number is incomplete',
  InvalidUnicode: 'this text has a malformed \\u escape',
  InvalidEscapeCharacter: 'this text has a stray backslash; write \\\\ or /',
  InvalidCharacter: 'this text holds a control character',
};

function errorAt(text: string, offset: number, problem: string): JsonError {
  const lines = text.slice(0, offset).split('\n');
  return new JsonError(`line ${lines.length}, column ${lines[lines.length - 1].length + 1}`, problem);
}

function valueOf({ type, value, offset, children = [] }: Node, text: string): unknown {
  // Which code page it is cannot be told, and a wrong guess would garble a name or a path. Comments may be in any.
  if (type === 'string' && value.includes('\ufffd')) {
    throw errorAt(text, offset, 'this text is not UTF-8; save the file as UTF-8');
  }
  if (type === 'array') return children.map((child) => valueOf(child, text));
  if (type !== 'object') return value;
  const properties = new Map<string, unknown>();
  for (const { children: [key, child] = [] } of children) {
    if (properties.has(key.value)) throw errorAt(text, key.offset, `${JSON.stringify(key.value)} is given twice`);
    properties.set(key.value, valueOf(child, text));
  }
  return Object.fromEntries(properties);
}

function parse(text: string): unknown {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length > 0) {
    throw errorAt(text, errors[0].offset, PROBLEMS[printParseErrorCode(errors[0].error)] ?? 'this is not JSON');
  }
  if (!tree) throw new JsonError('', 'the file is empty');
  return valueOf(tree, text);
}

/** The JSON value in a file: see `readText`; comments and trailing commas are allowed too. Throws `JsonError`. */
export function parseJson(bytes: Uint8Array): unknown {
  try {
    return parse(readText(bytes));
  } catch (error) {
    // The parser itself throws only when it runs out of stack.
    throw error instanceof JsonError ? error : new JsonError('', 'the file is nested too deeply');
  }
}
