// The encoder's size beside the reference encoder's streams in the corpus. Needs a built framemend.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { root } from '../build/workspace.mjs';
import { neededFromCorpus } from '../corpus/folder.mjs';

const CLIPS = ['ballroom', 'drive', 'turn', 'room'];
const VIEWS = ['left', 'right'];

const framemend = (...words) =>
  execFileSync(process.execPath, [path.join(root, 'packages/framemend/bin/framemend.js'), ...words], { stdio: 'pipe' });

function measure(stream, sources) {
  const psnrOf = (view, index) =>
    JSON.parse(framemend('compare', stream, sources[index], '--view', view, '--json')).mean.psnrY;
  const [left, right] = VIEWS.map(psnrOf);
  return { bytes: fs.statSync(stream).size, psnr: (left + right) / 2 };
}

function row(clip, stream) {
  const sources = VIEWS.map((view) => neededFromCorpus(`sources/${clip}-${view}.264`));
  const theirs = measure(neededFromCorpus(`streams/${clip}-mvc-rows.264`), sources);
  const [coarse, fine] = ['28', '27'].map((qp) => {
    framemend('encode', sources[0], '--right', sources[1], '--qp', qp, '-o', stream);
    return measure(stream, sources);
  });
  const bytes = coarse.bytes * (fine.bytes / coarse.bytes) ** ((theirs.psnr - coarse.psnr) / (fine.psnr - coarse.psnr));
  return [clip, theirs.psnr.toFixed(2), theirs.bytes, Math.round(bytes), (bytes / theirs.bytes).toFixed(2)];
}

neededFromCorpus('streams');
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-bench-'));
try {
  console.log('| clip | PSNR, dB | JM, bytes | ours, bytes | ratio |\n|---|--:|--:|--:|--:|');
  for (const clip of CLIPS) console.log(`| ${row(clip, path.join(folder, 'ours.264')).join(' | ')} |`);
} finally {
  fs.rmSync(folder, { recursive: true });
}
