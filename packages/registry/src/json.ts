// An entry point of its own, so that a program loads the parser only when it has a file to read.
import * as E from 'fp-ts/lib/Either.js';
import { parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { ConfigError, show } from './config-error.js';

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

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows in the zero half of a first character that is ASCII.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** The text of a file in UTF-8 or UTF-16, without a byte-order mark, and with `\n` ending its lines. */
export function readText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}

function errorAt(text: string, offset: number, problem: string): ConfigError {
  const lines = text.slice(0, offset).split('\n');
  return new ConfigError(`line ${lines.length}, column ${lines[lines.length - 1].length + 1}`, problem);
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
    if (properties.has(key.value)) throw errorAt(text, key.offset, `${show(key.value)} is given twice`);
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
  if (!tree) throw new ConfigError('', 'the file is empty');
  return valueOf(tree, text);
}

/**
 * The JSON value in a file as people save it: see `readText`; comments and trailing commas are allowed too. A mistake
 * is named with its line and column.
 */
export function readJson(bytes: Uint8Array): E.Either<ConfigError, unknown> {
  return E.tryCatch(
    () => parse(readText(bytes)),
    // The parser itself throws only when it runs out of stack.
    (error) => (error instanceof ConfigError ? error : new ConfigError('', 'the file is nested too deeply')),
  );
}
