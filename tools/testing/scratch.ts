import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';

/** A folder that is removed after the file's tests. `write` saves what is not text or bytes as JSON. */
export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-'));
  afterAll(() => fs.rmSync(folder, { recursive: true }));
  const at = (...names: string[]) => path.join(folder, ...names);
  return {
    at,
    read: (...names: string[]) => fs.readFileSync(at(...names), 'utf8'),
    write(name: string, contents: unknown) {
      const plain = typeof contents === 'string' || contents instanceof Uint8Array;
      fs.writeFileSync(at(name), plain ? contents : JSON.stringify(contents));
      return at(name);
    },
  };
}
