// Runs the command, or another program, for a benchmark.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { root } from '../build/workspace.mjs';

export const cli = path.join(root, 'packages/framemend/bin/framemend.js');
export const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>process._rawDebug("peak",process.resourceUsage().maxRSS))';

export function run(program, args, env) {
  const started = performance.now();
  const { status, stderr, error } = spawnSync(program, args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return { seconds: (performance.now() - started) / 1000, stderr };
}

export const peakMegabytes = (stderr) => Number(/peak (\d+)/.exec(stderr)[1]) / 1024;

export const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
