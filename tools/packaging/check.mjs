// `npm run check:packages [-- --git]`: packs every built package, lints the tarballs and uses them in empty projects.
// With --git it also installs the last commit from its git address, which builds it all again and takes minutes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFolders, readManifest, root } from '../build/workspace.mjs';
import { Project, installedProject } from './project.mjs';
import { run, tool } from './run.mjs';

const SAMPLE = path.join(root, 'test-data/sample-damaged.264');
const SAMPLE_FRAMES = 48;
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-packages-'));

function check(title, work) {
  try {
    work();
    console.log(`ok      ${title}`);
  } catch (error) {
    console.log(`FAILED  ${title}\n${error.message}`);
    process.exitCode = 1;
  }
}

function pack(folder) {
  const destination = fs.mkdtempSync(path.join(scratch, 'tarball-'));
  const output = run(folder, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', destination);
  const [{ filename, files }] = JSON.parse(output.slice(output.search(/^\[$/m)));
  return {
    folder,
    ...readManifest(folder),
    tarball: path.join(destination, filename),
    packed: files.map((file) => file.path),
  };
}

function lint({ tarball, packed }) {
  for (const file of ['LICENSE', 'README.md']) assert(packed.includes(file), `the tarball has no ${file}`);
  tool(root, 'publint', 'run', tarball, '--strict');
  tool(root, 'attw', tarball, '--profile', 'esm-only', '--no-definitely-typed');
}

/** The tarballs of a package and of those among ours that it needs. */
function tarballsFor(name) {
  const found = packages.get(name);
  return found ? [...new Set([found.tarball, ...Object.keys(found.dependencies ?? {}).flatMap(tarballsFor)])] : [];
}

function runsItsExampleAlone(name) {
  const project = installedProject(scratch, path.basename(name));
  assert(!project.has(`node_modules/${name}/node_modules/@framemend/decoder`), 'it pulls in the decoder');
  const readme = fs.readFileSync(path.join(project.folder, 'node_modules', name, 'README.md'), 'utf8');
  project.write('example.mjs', /^```js\r?\n(.*?)^```/ms.exec(readme)[1]);
  project.run(process.execPath, 'example.mjs');
}

function everyEntryLoads() {
  const project = new Project(
    scratch,
    [...packages.values()].map(({ tarball }) => tarball),
  );
  const entries = [...packages.values()].flatMap(({ name, exports }) =>
    Object.keys(exports).map((entry) => name + entry.slice(1)),
  );
  const imports = entries.filter((entry) => !entry.endsWith('.json')).map((entry) => `import '${entry}';`);
  project.write('all.mjs', imports.join('\n'));
  project.run(process.execPath, 'all.mjs');
}

function frontDoorWorks(spec) {
  const project = new Project(scratch, [spec]);
  project.run(
    'npx',
    '--no',
    'framemend',
    'conceal',
    SAMPLE,
    '-o',
    'out.y4m',
    '--report',
    'report.json',
    '--threads',
    '2',
  );
  assert.equal(JSON.parse(fs.readFileSync(path.join(project.folder, 'report.json'))).frames.length, SAMPLE_FRAMES);
  project.compile('plugin.mts');
  project.framemend('conceal', SAMPLE, '-o', 'mine.y4m', '--plugin', 'plugin.mts', '--strategy', 'still');
  project.compile('front-door.mts');
  assert.equal(Number(project.run(process.execPath, 'front-door.mjs', SAMPLE)), SAMPLE_FRAMES);
}

const packages = new Map(packageFolders.map(pack).map((packed) => [packed.name, packed]));
for (const packed of packages.values()) check(`${packed.name}: licence, README, publint, attw`, () => lint(packed));
check('every entry point loads from its tarball', everyEntryLoads);
for (const name of ['@framemend/wavg', '@framemend/spatial-sobel-adt', '@framemend/metrics']) {
  check(`${name} runs its example from one tarball, without the decoder`, () => runsItsExampleAlone(name));
}
check('a third-party strategy type-checks', () =>
  new Project(scratch, tarballsFor('@framemend/registry')).compile('strategy.mts'),
);
check('framemend from its tarball: command, import and types', () => frontDoorWorks(packages.get('framemend').tarball));
check("framemend from the root's tarball", () => frontDoorWorks(pack(root).tarball));
if (process.argv.includes('--git')) check('framemend from git', () => frontDoorWorks(`git+${pathToFileURL(root)}`));
fs.rmSync(scratch, { recursive: true });
