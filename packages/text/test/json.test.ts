import { describe, expect, it } from 'vitest';
import { parseJson, readText } from '../src/index.js';

const TEXT = '{\r\n  // Grüße\r\n  "a": [1, "é",], /* more */\r\n  "b": {"c": null},\r\n}\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('parseJson', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from('\ufeff' + TEXT)],
    ['UTF-16LE', utf16(TEXT)],
    ['UTF-16LE with a mark', utf16('\ufeff' + TEXT)],
    ['UTF-16BE', utf16(TEXT).swap16()],
    ['UTF-16BE with a mark', utf16('\ufeff' + TEXT).swap16()],
  ])('reads %s with comments, CRLF and trailing commas', (_, bytes) => {
    expect(parseJson(bytes)).toStrictEqual({ a: [1, 'é'], b: { c: null } });
    expect(readText(bytes)).toBe(TEXT.replaceAll('\r', ''));
  });

  it.each([
    ['{\r\n  "a": 1\r\n  "b": 2\r\n}', 'line 3, column 3: expected a comma'],
    ["{'a': 1}", 'line 1, column 2: this is not JSON; names and text go in "double quotes"'],
    ['{"a": [1, 2', 'line 1, column 12: expected ]'],
    ['{"a": 1,\n "a": 2}', 'line 2, column 2: "a" is given twice'],
    [' // nothing\n', 'the file is empty'],
    ['['.repeat(100_000), 'the file is nested too deeply'],
  ])('names the place of mistake %#', (text, message) => {
    expect(() => parseJson(Buffer.from(text))).toThrow(expect.objectContaining({ message }));
  });

  it('keeps __proto__ an ordinary key', () => {
    expect(Object.keys(parseJson(Buffer.from('{"__proto__": {"a": 1}}')))).toEqual(['__proto__']);
  });
});
