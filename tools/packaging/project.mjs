import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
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

/** An empty project outside the checkout, with `specs` installed. */
export class Project {
  constructor(scratch, specs) {
    this.folder = fs.mkdtempSync(path.join(scratch, 'project-'));
    this.write('package.json', '{ "private": true, "type": "module" }');
    run(this.folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...specs);
  }

  write(name, text) {
    fs.writeFileSync(path.join(this.folder, name), text);
  }

  has(name) {
    return fs.existsSync(path.join(this.folder, name));
  }

  run(program, ...args) {
    return run(this.folder, program, ...args);
  }

  /** Compiles a file of consumers/ as a strict user would, with the packages' declarations checked too. */
  compile(name) {
    this.write(name, fs.readFileSync(new URL(`consumers/${name}`, import.meta.url)));
    tool(this.folder, 'tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', name);
  }
}
