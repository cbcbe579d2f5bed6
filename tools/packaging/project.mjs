import fs from 'node:fs';
import path from 'node:path';
import { root } from '../build/workspace.mjs';
import { packAlone } from './pack.mjs';
import { run, tool } from './run.mjs';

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

  /** Runs the installed command, and returns what it printed. */
  framemend(...args) {
    return this.run(path.join(this.folder, 'node_modules/.bin/framemend'), ...args);
  }

  /** Compiles a file of consumers/ as a strict user would, with the packages' declarations checked too. */
  compile(name) {
    this.write(name, fs.readFileSync(new URL(`consumers/${name}`, import.meta.url)));
    tool(this.folder, 'tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', name);
  }
}

/**
 * An empty project in `scratch` with the checkout's present build installed from its tarball, or else with only the
 * package that is named. It builds nothing and takes a few seconds, so tests can use it.
 */
export function installedProject(scratch, name) {
  return new Project(scratch, [packAlone(name ? path.join(root, 'packages', name) : root, scratch)]);
}
