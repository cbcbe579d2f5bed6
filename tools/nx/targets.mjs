// Gives every project its `wasm`, `build`, `test`, `lint` and `typecheck` targets from what its folder holds.
import fs from 'node:fs';
import path from 'node:path';
import { neededBy, packageFolders, readManifest, root, sourceOf } from '../build/workspace.mjs';

/** Projects that are no package, and may use any. */
const FOLDERS = ['tools', 'playground'];
const IMPORT = /\b(?:from|import) ?\(?'([^']+)'/g;
/** What the tests that run the command also read. */
const END_TO_END = '{workspaceRoot}/{docs,experiments,schemas,playground,tools}/**/*';
const FRONT_DOOR = path.join(root, 'packages/framemend');

const nameOf = (folder) => readManifest(folder).name;
const inWorkspace = (folder, files) => `{workspaceRoot}/packages/${path.basename(folder)}/${files}`;
const targetOf = (target, folders) => (folders.length > 0 ? [{ target, projects: folders.map(nameOf) }] : []);

function filesIn(folder, ending) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  return names.filter((name) => name.endsWith(ending)).map((name) => path.join(folder, name));
}

function importsOf(file) {
  return [...fs.readFileSync(file, 'utf8').matchAll(IMPORT)].map(([, specifier]) =>
    specifier.startsWith('.') ? path.resolve(file, '..', specifier) : sourceOf(specifier),
  );
}

/** The other packages that one `part` of a package runs, directly or not. Its manifest need not list them. */
function usedBy(folder, part) {
  const files = filesIn(path.join(folder, part), '.ts').flatMap(importsOf);
  const imported = packageFolders.filter(
    (other) => other !== folder && files.some((file) => file?.startsWith(other + path.sep)),
  );
  const used = imported.includes(FRONT_DOOR) ? packageFolders : imported.flatMap((each) => [each, ...neededBy(each)]);
  return [...new Set(used)].filter((other) => other !== folder);
}

/** `others` are the packages that its tests use. */
function checks(folder, others) {
  const at = path.relative(root, folder).replaceAll(path.sep, '/');
  const runsCommand = folder === FRONT_DOOR || others.includes(FRONT_DOOR);
  // Tests are not cached: what they cover depends on FFmpeg, Chromium and the corpus being there.
  const test = {
    command: `vitest run ${at}/`,
    dependsOn: ['wasm', ...targetOf('wasm', others), ...targetOf('build', runsCommand ? [FRONT_DOOR] : [])],
    inputs: [
      'default',
      '^source',
      'testing',
      ...others.map((other) => inWorkspace(other, '**/*')),
      ...(runsCommand ? [END_TO_END] : []),
    ],
  };
  return {
    ...(filesIn(folder, '.test.ts').length > 0 && { test }),
    lint: {
      command: `eslint ${at} && prettier --check --log-level warn ${at}`,
      cache: true,
      inputs: [`{workspaceRoot}/${at}/**/*`, '^source', 'linting'],
    },
    typecheck: {
      command: `node tools/build/typecheck.mjs ${at}`,
      cache: true,
      dependsOn: ['wasm'],
      inputs: ['default', '^source', 'tooling'],
    },
  };
}

const NO_WASM = { executor: 'nx:noop', dependsOn: ['^wasm'] };

function packageProject(folder) {
  const { name, assembly, dependencies = {} } = readManifest(folder);
  const at = `packages/${path.basename(folder)}`;
  const external = packageFolders.filter((other) => nameOf(other) in dependencies);
  const borrowed = usedBy(folder, 'compat');
  return {
    name,
    implicitDependencies: usedBy(folder, 'src').map(nameOf),
    targets: {
      // The script itself skips a module that is up to date.
      wasm: assembly ? { command: `node tools/build/wasm.mjs ${at}`, dependsOn: ['^wasm'] } : NO_WASM,
      build: {
        cache: true,
        dependsOn: ['wasm', ...targetOf('build', external)],
        inputs: ['source', '^source', 'tooling', ...borrowed.map((other) => inWorkspace(other, 'src/**/*'))],
        outputs: ['{projectRoot}/dist', '{projectRoot}/LICENSE'],
      },
      ...checks(folder, usedBy(folder, 'test')),
    },
  };
}

function projects() {
  const packages = packageFolders.map((folder) => [`packages/${path.basename(folder)}`, packageProject(folder)]);
  const folders = FOLDERS.map((name) => {
    const targets = { wasm: NO_WASM, ...checks(path.join(root, name), packageFolders) };
    return [name, { name, implicitDependencies: packageFolders.map(nameOf), targets }];
  });
  return Object.fromEntries([...packages, ...folders]);
}

export const createNodes = ['nx.json', ([file]) => [[file, { projects: projects() }]]];
