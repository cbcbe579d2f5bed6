import { spawnSync } from 'node:child_process';
import { scratchFolder } from '../../../../tools/testing/scratch.js';
import { command } from '../support.js';

/** A scratch folder in which `run` starts the built command. Its first argument is split at spaces. */
export function workshop() {
  const folder = scratchFolder();
  const attempt = (line, ...more) =>
    spawnSync(process.execPath, [command, ...line.split(' '), ...more], { cwd: folder.at(), encoding: 'utf8' });
  const run = (line, ...more) => {
    const result = attempt(line, ...more);
    if (result.status !== 0) throw new Error(`framemend ${line}: ${result.stderr}`);
    return result;
  };
  return { ...folder, attempt, run };
}
