import fs from 'node:fs';
import { InputError } from '@framemend/bitstream-model';
import { attempt } from '@framemend/io/node';
import { MAX_HELD_BYTES, inMebibytes } from '../limits.js';

/** All of a file that a person wrote, such as a config. Throws an `InputError` if it cannot be read or is too large. */
export function readSmallFile(path: string): Uint8Array {
  return attempt(`read ${path}`, () => {
    const fd = fs.openSync(path, 'r');
    try {
      const bytes = new Uint8Array(MAX_HELD_BYTES);
      for (let length = 0, read; length < bytes.length; length += read) {
        read = fs.readSync(fd, bytes.subarray(length));
        if (read === 0) return bytes.slice(0, length);
      }
      throw new InputError(`cannot read ${path}: it is larger than ${inMebibytes(MAX_HELD_BYTES)}`);
    } finally {
      fs.closeSync(fd);
    }
  });
}
