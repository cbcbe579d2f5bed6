import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';
import { loadPlugins } from '../../framemend/src/node/strategies.js';
import { presets } from '../../framemend/src/presets/index.js';

/** The front door's strategies, on the calling thread. */
export const bench = { loadRegistry: loadPlugins, presets, lookahead: 0, build: 'test' };

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-lab-'));
  afterAll(() => fs.rmSync(folder, { recursive: true }));
  const at = (...names) => path.join(folder, ...names);
  return {
    at,
    read: (...names) => fs.readFileSync(at(...names), 'utf8'),
    write(name, contents) {
      fs.writeFileSync(
        at(name),
        typeof contents === 'string' || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents),
      );
      return at(name);
    },
  };
}
