// The tests of the command line run its build, which `npm test` makes first.
import { execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll } from 'vitest';
import { root } from '../../../tools/testing/environment.js';
import { scratchFolder } from '../../../tools/testing/scratch.js';

export const command = path.join(root, 'packages/framemend/bin/framemend.js');
const maxBuffer = 1 << 28;

export const md5 = (data: Uint8Array) => createHash('md5').update(data).digest('hex');

/** A folder for one test file, in which the command and FFmpeg run. */
export function workspace() {
  const { at: file } = scratchFolder();
  const cwd = file();
  const children: ChildProcess[] = [];
  afterAll(() => {
    for (const child of children) child.kill('SIGKILL');
  });
  return {
    file,
    read: (name: string) => fs.readFileSync(file(name)),
    json: (name: string) => JSON.parse(fs.readFileSync(file(name), 'utf8')),
    write: (name: string, data: string | Uint8Array) => (fs.writeFileSync(file(name), data), name),
    named: (start: string) => fs.readdirSync(cwd).filter((name) => name.startsWith(start)),
    ffmpeg: (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { cwd, maxBuffer }),
    run(args: string[], options = {}) {
      const result = spawnSync(process.execPath, [command, ...args], { cwd, maxBuffer, timeout: 60_000, ...options });
      return { status: result.status, stdout: result.stdout, stderr: String(result.stderr) };
    },
    /** Starts the command; `said` resolves once standard error matches. */
    start(args: string[]) {
      const child = spawn(process.execPath, [command, ...args], { cwd, timeout: 60_000, killSignal: 'SIGKILL' });
      children.push(child);
      let stderr = '';
      child.stderr.on('data', (text) => (stderr += text));
      const said = (pattern: RegExp) =>
        new Promise<RegExpExecArray>((resolve) => {
          const look = () => (pattern.test(stderr) ? resolve(pattern.exec(stderr)) : child.stderr.once('data', look));
          look();
        });
      const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, stderr })));
      return { child, said, ended };
    },
  };
}
