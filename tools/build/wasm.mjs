// Usage: node tools/build/wasm.mjs [PACKAGE_FOLDER...]
// Compiles the WebAssembly of those packages, or of all, unless it is up to date.
import path from 'node:path';
import { compileAssembly } from './assembly.mjs';

const folders = process.argv.slice(2).map((folder) => path.resolve(folder));
await compileAssembly(folders.length > 0 ? { folders } : {});
