// Node's module hooks for plug-ins. They run on a thread of their own, from the first plug-in on.
import fs from 'node:fs';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { isTypeScript, javaScriptOf, shown } from './source.js';

/** What the hooks post for each import in a plug-in: the URLs of the two files. */
export type Import = readonly [importer: string, imported: string];

/** Every built module lies in this folder. */
const BUILD = new URL('.', import.meta.url).href;
/** A plug-in gets the framemend that runs it, so it needs none installed beside it. */
const ENTRIES = new Map([
  ['framemend', `${BUILD}index.js`],
  ['framemend/node', `${BUILD}node.js`],
  ['framemend/plugin', `${BUILD}plugin.js`],
]);
/** What a strategy package imports. `framemend/plugin` stands in for those that are not installed, or not yet built. */
const PLUGIN_PARTS = /^@framemend\/(bitstream-model|kernels|registry)$/;

let port: MessagePort;

const isFile = (url: URL): boolean => fs.existsSync(url) && fs.statSync(url).isFile();
const isTypeScriptAt = (url: string): boolean => url.startsWith('file:') && isTypeScript(fileURLToPath(url));

/** As TypeScript finds them, `./x.js` and `./x` may both be `x.ts`, and `./x` may be a folder. */
function asTypeScriptFinds(specifier: string, importer: string): string {
  if (!specifier.startsWith('.')) return specifier;
  const source = specifier.replace(/\.(m?)js$/, '.$1ts');
  const guesses = ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => specifier + ending);
  const names = isTypeScriptAt(importer) ? [source, specifier, ...guesses] : [specifier, source];
  return names.find((name) => isFile(new URL(name, importer))) ?? specifier;
}

export const initialize: InitializeHook<MessagePort> = (given) => void (port = given);

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL: importer } = context;
  if (!importer?.startsWith('file:') || importer.startsWith(BUILD)) return next(specifier, context);
  try {
    const found = await next(ENTRIES.get(specifier) ?? asTypeScriptFinds(specifier, importer), context);
    if (found.url.startsWith('file:') && !found.url.startsWith(BUILD))
      port.postMessage([importer, found.url] satisfies Import);
    // TypeScript lets JSON be imported without saying that it is.
    return isTypeScriptAt(importer) && found.url.endsWith('.json')
      ? { ...found, importAttributes: { type: 'json' } }
      : found;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'ERR_MODULE_NOT_FOUND') throw error;
    if (PLUGIN_PARTS.test(specifier)) return next(ENTRIES.get('framemend/plugin')!, context);
    // A plug-in that tries an optional import goes by the code.
    const message = `${shown(fileURLToPath(importer))} imports "${specifier}", which is not found`;
    throw Object.assign(new Error(message, { cause: error }), { code });
  }
};

/** TypeScript is always an ES module, whatever the nearest package.json says. */
export const load: LoadHook = async (url, context, next) =>
  isTypeScriptAt(url)
    ? { format: 'module', source: await javaScriptOf(fileURLToPath(url)), shortCircuit: true }
    : next(url, context);
