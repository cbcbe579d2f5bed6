import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import prettier from 'prettier';

const TEMPLATES = fileURLToPath(new URL('files', import.meta.url));
const PRESETS = 'packages/framemend/src/presets/index.ts';
const LINT_RULES = 'eslint.config.mjs';
/** This plug-in has the first as its package, and the templates import `defineStrategy`. */
const RESERVED = ['nx', 'define'];
const NAME = /^[a-z][a-z0-9]*(-[a-z0-9]+)*$/;

/** Whether a preset or a strategy of the workspace has this name, so that `--strategy` would not find a new one. */
function isTaken(tree, name) {
  const sources = tree.children('packages').flatMap((folder) => {
    const src = `packages/${folder}/src`;
    return tree.children(src).map((file) => `${src}/${file}`);
  });
  const definition = new RegExp(`define\\w*Strategy\\(\\{\\s*name: '${name}'`);
  const isPreset = new RegExp(`^ +'?${name}'?[:,]`, 'm').test(tree.read(PRESETS, 'utf8'));
  return isPreset || sources.some((file) => tree.isFile(file) && definition.test(tree.read(file, 'utf8')));
}

/** Writes packages/NAME from the templates, and returns what nx runs once the files are on disk. */
export async function generate(tree, { name, skipInstall }) {
  if (!NAME.test(name)) throw new Error(`"${name}" must be words in lower case joined by hyphens, such as outer-match`);
  if (RESERVED.includes(name)) throw new Error(`the name "${name}" is reserved`);
  const folder = `packages/${name}`;
  if (tree.exists(folder)) throw new Error(`${folder} already exists`);
  if (isTaken(tree, name)) throw new Error(`there is already a strategy or preset called "${name}"`);

  const { version } = JSON.parse(tree.read('package.json', 'utf8'));
  // The ending keeps it from being a reserved word.
  const identifier = `${name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())}Strategy`;
  const values = { name, identifier, version };
  const filled = (text) => text.replace(/__(name|identifier|version)__/g, (_, key) => values[key]);
  const style = await prettier.resolveConfig(path.join(tree.root, 'package.json'));
  for (const template of fs.readdirSync(TEMPLATES, { recursive: true }).filter((file) => file.endsWith('.template'))) {
    const file = path.join(folder, filled(template).replace(/\.template$/, ''));
    const text = filled(fs.readFileSync(path.join(TEMPLATES, template), 'utf8'));
    // Where lines break depends on the name's length.
    tree.write(file, file.endsWith('.ts') ? await prettier.format(text, { ...style, filepath: file }) : text);
  }

  // This holds its imports to those that a strategy may have.
  const rules = tree.read(LINT_RULES, 'utf8').replace(/(const STRATEGY_PACKAGES = \[[^\]]*)\]/, `$1  '${name}',\n]`);
  tree.write(LINT_RULES, rules);

  return () => {
    if (!skipInstall) execSync('npm install --ignore-scripts --prefer-offline', { cwd: tree.root, stdio: 'inherit' });
    console.log(`
Edit ${folder}/src/index.ts, then:
  npx nx run-many -t build test lint typecheck -p ${name}
  npm start -- conceal test-data/sample-damaged.264 --plugin ${folder}/src/index.ts --strategy ${name} -o out/${name}.y4m`);
  };
}
