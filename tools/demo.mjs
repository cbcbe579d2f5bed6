// `npm start`: repairs the bundled damaged sample. With arguments, `npm start -- conceal …` runs the command line.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root } from './build/workspace.mjs';

const command = path.join(root, 'packages/framemend/bin/framemend.js');
const framemend = (args, cwd) => spawnSync(process.execPath, [command, ...args], { cwd, stdio: 'inherit' }).status ?? 1;

function demo() {
  const [video, report] = ['out/sample-repaired.y4m', 'out/sample-report.json'];
  const args = ['conceal', 'test-data/sample-damaged.264', '-o', video, '--report', report];
  fs.mkdirSync(path.join(root, 'out'), { recursive: true });
  console.log(`$ node_modules/.bin/framemend ${args.join(' ')}`);
  const status = framemend(args, root);
  if (status !== 0) return status;
  console.log(`
The repaired video is ${path.join(root, video)} (mpv, VLC and ffplay play it).
What was lost, and how it was filled, is in ${report}.

Your own file:           node_modules/.bin/framemend conceal IN -o OUT.mp4
Repair in a browser:     npm run playground`);
  return 0;
}

const args = process.argv.slice(2);
process.exitCode = args.length > 0 ? framemend(args, process.env.INIT_CWD) : demo();
