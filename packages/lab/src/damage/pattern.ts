import { InputError } from '@framemend/bitstream-model';
import { readText } from '@framemend/text';

const COMMENT = /(#|\/\/).*/;
/** All but the digits and what editors and spreadsheets put between them; 1A is the end-of-file mark of DOS. */
// eslint-disable-next-line no-control-regex
const STRAY = /[^01\s,;"\x1a]/u;

/**
 * Reads a loss trace: a character for each unit, `1` if it is lost and `0` if it arrives. The file may be UTF-8 or
 * UTF-16, with spaces, commas and line ends anywhere, and comments after `#` or `//`. Throws `InputError`.
 */
export function parsePattern(file: Uint8Array): boolean[] {
  const pattern = readText(file)
    .split('\n')
    .flatMap((text, line) => {
      const digits = text.replace(COMMENT, '');
      const stray = STRAY.exec(digits);
      if (stray) {
        const place = `line ${line + 1}, column ${stray.index + 1}`;
        throw new InputError(
          `${place}: expected 0 (arrives) or 1 (lost), not ${JSON.stringify(stray[0])}; # starts a comment`,
        );
      }
      return Array.from(digits.replace(/[^01]/g, ''), (digit) => digit === '1');
    });
  if (pattern.length === 0) throw new InputError('the pattern has no 0 or 1');
  return pattern;
}
