// node tools/bench/copy.mjs [FILE]
// Makes a ten-minute transport stream of a clip, with ten glitches, and times its repair to MP4 beside only decoding it.
// Without a FILE it takes the corpus's 1080p speed stream. It needs FFmpeg with x264, and 1.5 GB of disk.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { corpus } from '../corpus/folder.mjs';
import { REPORT_MEMORY, cli, peakMegabytes, printRow, run } from './command.mjs';

const [SECONDS, RATE, GOP, GLITCHES] = [600, 25, 50, 10];
const TS_PACKET = 188;
/** Two datagrams. */
const LOST_PACKETS = 14;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framemend-bench-'));
const [part, clean, damaged, repaired] = ['part.mp4', 'clean.ts', 'damaged.ts', 'out.mp4'].map((name) =>
  path.join(folder, name),
);

function packetsOf(file) {
  const args = ['-v', 'quiet', '-select_streams', 'v', '-show_entries', 'packet=size,pos', '-of', 'json', file];
  return JSON.parse(execFileSync('ffprobe', args, { maxBuffer: 1 << 28 })).packets;
}

const videoBytes = (file) => packetsOf(file).reduce((sum, { size }) => sum + Number(size), 0);

/** Each glitch hits the largest frame among a few, and together they cover all places in a GOP. */
function makeInput(clip) {
  const coding = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '25', '-g', `${GOP}`, '-sc_threshold', '0'];
  run('ffmpeg', ['-r', `${RATE}`, '-i', clip, '-an', ...coding, part]);
  const inputs = ['-stream_loop', '-1', '-i', part, '-f', 'lavfi', '-i', 'sine=r=48000'];
  run('ffmpeg', [...inputs, '-t', `${SECONDS}`, '-c:v', 'copy', '-c:a', 'mp2', clean]);
  const [bytes, packets, step] = [fs.readFileSync(clean), packetsOf(clean), GOP / GLITCHES];
  let from = 0;
  for (let glitch = 0; glitch < GLITCHES; glitch++) {
    const first = ((glitch + 0.5) * SECONDS * RATE) / GLITCHES + glitch * step;
    const [{ pos, size }] = packets.slice(first, first + step).sort((a, b) => b.size - a.size);
    const at = Number(pos) + TS_PACKET * Math.floor(size / TS_PACKET / 2);
    fs.appendFileSync(damaged, bytes.subarray(from, at));
    from = at + LOST_PACKETS * TS_PACKET;
  }
  fs.appendFileSync(damaged, bytes.subarray(from));
}

const conceal = (output, env) =>
  run(process.execPath, ['--import', REPORT_MEMORY, cli, 'conceal', damaged, '-o', output], env);

try {
  makeInput(process.argv[2] ?? corpus('speed/street-1080p-high.264'));
  printRow(['output', 'time', 'peak memory', 'frames copied', 'size of the video']);
  printRow(['---', '--:', '--:', '--:', '--:']);
  const plain = conceal('-');
  const memoryOf = ({ stderr }) => `${peakMegabytes(stderr).toFixed(0)} MB`;
  printRow(['Y4M to the null device', `${plain.seconds.toFixed(0)} s`, memoryOf(plain), '', '']);
  for (const [name, env] of Object.entries({ 'with x264': process.env, 'with Node alone': { PATH: '' } })) {
    const result = conceal(repaired, env);
    const time = `${result.seconds.toFixed(0)} s, ${(result.seconds / plain.seconds).toFixed(2)}x`;
    const growth = `${(videoBytes(repaired) / videoBytes(clean)).toFixed(3)}x`;
    printRow([`MP4, ${name}`, time, memoryOf(result), /Copied (\S+ %)/.exec(result.stderr)[1], growth]);
  }
} finally {
  fs.rmSync(folder, { recursive: true });
}
