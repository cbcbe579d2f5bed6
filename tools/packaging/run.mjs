import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { root } from '../build/workspace.mjs';

// npm hands its settings to scripts in the environment, and they would tie a nested npm to this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/i.test(name)),
);

/** Returns what the program printed, or throws with all of its output. */
export function run(cwd, program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}\n${error?.message ?? stdout + stderr}`);
  return stdout;
}

/** Runs one of the checkout's development tools. */
export const tool = (cwd, name, ...args) => run(cwd, path.join(root, 'node_modules/.bin', name), ...args);
