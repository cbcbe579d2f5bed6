// Remakes docs/before-after.png from the damaged sample: FFmpeg with its concealment off on the left, ours on the right.
// Needs FFmpeg, and a built framemend.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { root } from './build/workspace.mjs';

const FRAME = Number(process.argv[2] ?? 30);
const sample = path.join(root, 'test-data/sample-damaged.264');
const command = path.join(root, 'packages/framemend/bin/framemend.js');
const repaired = execFileSync(process.execPath, [command, 'conceal', sample, '-o', '-'], { maxBuffer: 1 << 28 });
const pick = `select='eq(n,${FRAME})',setpts=0`;
const layout = `[0]${pick},pad=iw+8:ih:0:0:white[before];[1]${pick}[after];[before][after]hstack`;
const output = path.join(root, 'docs/before-after.png');
execFileSync(
  'ffmpeg',
  ['-v', 'fatal', '-y', '-threads', '1', '-ec', '0', '-i', sample, '-i', '-', '-filter_complex', layout, output],
  { input: repaired },
);
