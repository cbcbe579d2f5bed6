// Compiles each module that a package.json lists under "assembly" into generated/NAME.ts. The binary is embedded,
// so that it loads the same way in Node, a page and a worker.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { packageFolders, readManifest, root } from './workspace.mjs';

const MAX_PAGES = '65536';
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'];
// Neither applies: the modules are 32-bit only, and vectors never cross into JavaScript.
const QUIET_FLAGS = ['--disableWarning', '112', '--disableWarning', '201'];
const MEMORY_FLAGS = ['--importMemory', '--noExportMemory', '--maximumMemory', MAX_PAGES];
// FRAMEMEND_PROFILE=1 keeps function names for `node --cpu-prof`.
const PROFILE_FLAGS = process.env.FRAMEMEND_PROFILE ? ['--debug'] : [];

function fingerprint(folder, args) {
  const hash = createHash('sha1').update(args.join(' '));
  for (const sources of [folder, path.join(root, 'packages/kernels')].map((f) => path.join(f, 'assembly'))) {
    for (const file of fs.readdirSync(sources, { recursive: true }).sort()) {
      if (file.endsWith('.ts')) hash.update(fs.readFileSync(path.join(sources, file)));
    }
  }
  return hash.digest('hex');
}

async function compile(args) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const writeFile = (name, contents) => {
    if (name.endsWith('.wasm')) binary = Buffer.from(contents);
  };
  const { error } = await asc.main([...args, '--baseDir', root, '-o', 'out.wasm'], {
    stderr: process.stderr,
    writeFile,
  });
  if (error) {
    console.error(`${args[0]}: ${error.message}`);
    process.exit(1);
  }
  return binary;
}

for (const folder of packageFolders) {
  for (const [name, { entry, memoryBase = 0 }] of Object.entries(readManifest(folder).assembly ?? {})) {
    const source = path.relative(root, path.join(folder, entry));
    const args = [
      source,
      ...FLAGS,
      ...QUIET_FLAGS,
      ...MEMORY_FLAGS,
      ...PROFILE_FLAGS,
      '--memoryBase',
      String(memoryBase),
    ];
    const output = path.join(folder, 'generated', `${name}.ts`);
    const stamp = `// ${fingerprint(folder, args)}\n`;
    if (fs.existsSync(output) && fs.readFileSync(output, 'utf8').startsWith(stamp)) continue;
    const base64 = (await compile(args)).toString('base64');
    fs.mkdirSync(path.dirname(output), { recursive: true });
    fs.writeFileSync(output, `${stamp}export const ${name}Wasm: string = '${base64}';\n`);
  }
}
