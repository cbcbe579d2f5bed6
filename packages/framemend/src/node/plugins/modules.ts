// Imports the modules of plug-ins, in JavaScript or TypeScript, and remembers which files they are made of.
import fs from 'node:fs';
import module from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { InputError } from '@framemend/bitstream-model';
import type { Import } from './hooks.js';
import { findSyntaxError, isTypeScript } from './source.js';

const HOOKS = new URL('./plugin-hooks.js', import.meta.url);

const imports: Import[] = [];
let fromHooks: MessagePort | undefined;

/** False where there can be none: before Node 20.6, and where this file runs unbuilt. */
function startHooks(): boolean {
  if (fromHooks) return true;
  if (!module.register || !fs.existsSync(HOOKS)) return false;
  const { port1, port2 } = new MessageChannel();
  module.register(HOOKS, { data: port2, transferList: [port2] });
  fromHooks = port1;
  return true;
}

/** The files of plug-ins that have been imported, with all that they import in turn, apart from framemend itself. */
export function filesOf(plugins: readonly string[]): string[] {
  for (let next; fromHooks && (next = receiveMessageOnPort(fromHooks));) imports.push(next.message);
  const reached = new Set(plugins.map((file) => pathToFileURL(fs.realpathSync(file)).href));
  for (const url of reached) {
    // Imports are reported as they are found, in an order that varies.
    const own = imports.filter(([importer]) => importer === url).map(([, imported]) => imported);
    for (const imported of own.sort()) reached.add(imported);
  }
  return [...reached].map((url) => fileURLToPath(url));
}

/** What a module exports. */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  if (!startHooks() && isTypeScript(file)) throw new InputError('TypeScript needs Node 20.6 or later');
  try {
    return await import(pathToFileURL(fs.realpathSync(file)).href);
  } catch (error) {
    throw (error instanceof SyntaxError && (await findSyntaxError(filesOf([file])))) || error;
  }
}
