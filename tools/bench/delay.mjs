// Sends loss-free 720p without B pictures to the command over loopback, in real time, and prints how long after its last
// packet each picture has been read from the command's output. `npm run bench` ends with this.
import { execFileSync, spawn } from 'node:child_process';
import dgram from 'node:dgram';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { root } from '../build/workspace.mjs';

const [WIDTH, HEIGHT, RATE, FRAMES] = [1280, 720, 30, 150];
const FRAME_BYTES = 'FRAME\n'.length + 1.5 * WIDTH * HEIGHT;
const PERIOD_MS = 1000 / RATE;
const PAYLOAD_BYTES = 1400;
const TS_BYTES = 188;
const TS_VIDEO_START = 0x4100;
const DELIMITER = Buffer.from([0, 0, 0, 1, 9]);
const START_CODE = Buffer.from([0, 0, 1]);
const FU_A = 28;

function encode(format) {
  const sample = ['-i', path.join(root, 'test-data/sample.264'), '-frames:v', FRAMES];
  const filter = `loop=-1:48,scale=${WIDTH}:${HEIGHT},setpts=N/${RATE}/TB`;
  const x264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-b:v', '3M', '-x264-params', 'bframes=0:keyint=60:aud=1'];
  const args = ['-v', 'error', ...sample, '-vf', filter, '-r', RATE, ...x264, '-f', format, '-'];
  return execFileSync('ffmpeg', args.map(String), { maxBuffer: 1 << 28 });
}

const cutAt = (bytes, starts) => starts.map((start, index) => bytes.subarray(start, starts[index + 1]));
const offsets = (bytes, step) => Array.from({ length: Math.ceil(bytes.length / step) }, (_, index) => index * step);
const pieces = (bytes, size) => cutAt(bytes, offsets(bytes, size));

function splitAt(bytes, code) {
  const starts = [];
  for (let at = bytes.indexOf(code); at >= 0; at = bytes.indexOf(code, at + 1)) starts.push(at);
  return cutAt(bytes, starts);
}

/** RFC 6184, with no marker bits. */
function rtpOf(pictures) {
  let sequence = 0;
  const payloadsOf = (unit) =>
    unit.length <= PAYLOAD_BYTES
      ? [unit]
      : pieces(unit.subarray(1), PAYLOAD_BYTES).map((piece, index, { length }) => {
          const flags = (index === 0 ? 0x80 : 0) | (index === length - 1 ? 0x40 : 0);
          return Buffer.concat([Buffer.from([(unit[0] & 0x60) | FU_A, flags | (unit[0] & 0x1f)]), piece]);
        });
  return pictures.map((picture, number) =>
    splitAt(picture, START_CODE)
      .flatMap((unit) => payloadsOf(unit.subarray(START_CODE.length, unit.findLastIndex(Boolean) + 1)))
      .map((payload) => {
        const header = Buffer.from([0x80, 96, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
        header.writeUInt16BE(sequence++, 2);
        header.writeUInt32BE((number * 90_000) / RATE, 4);
        return Buffer.concat([header, payload]);
      }),
  );
}

function tsOf(bytes) {
  const starts = offsets(bytes, TS_BYTES).filter((at) => bytes.readUInt16BE(at + 1) === TS_VIDEO_START);
  return cutAt(bytes, starts.with(0, 0)).map((picture) => pieces(picture, 7 * TS_BYTES));
}

/** The delay of each picture, in picture periods. `pictures` has the datagrams of each. */
async function measure(pictures) {
  const cli = path.join(root, 'packages/framemend/bin/framemend.js');
  const child = spawn(process.execPath, [cli, 'conceal', 'udp://127.0.0.1:0', '-o', '-']);
  const [sent, seen] = [[], []];
  let bytes;
  child.stdout.on('data', (data) => {
    bytes = (bytes ?? -data.indexOf('FRAME')) + data.length;
    while (bytes >= (seen.length + 1) * FRAME_BYTES) seen.push(performance.now());
  });
  const port = Number(/:(\d+)\n/.exec(await once(child.stderr, 'data'))[1]);
  const socket = dgram.createSocket('udp4');
  await setTimeout(500);
  const start = performance.now();
  for (const [number, datagrams] of pictures.entries()) {
    await setTimeout(start + number * PERIOD_MS - performance.now());
    for (const data of datagrams) await new Promise((resolve) => socket.send(data, port, '127.0.0.1', resolve));
    sent.push(performance.now());
  }
  await setTimeout(500);
  const delays = sent.map((time, number) => ((seen[number] ?? Infinity) - time) / PERIOD_MS);
  socket.close();
  child.kill('SIGINT');
  await once(child, 'close');
  return delays;
}

const pictures = splitAt(encode('h264'), DELIMITER);
const links = {
  RTP: rtpOf(pictures),
  'bare byte stream': pictures.map((picture) => pieces(picture, PAYLOAD_BYTES)),
  'MPEG-TS': tsOf(encode('mpegts')),
};
console.log('| delay in picture periods | median | 95th percentile | first picture | last before a pause |');
console.log('| --- | --- | --- | --- | --- |');
for (const [name, datagrams] of Object.entries(links)) {
  const delays = await measure(datagrams);
  const share = (part) => delays.toSorted((a, b) => a - b)[Math.floor(part * delays.length)];
  const figures = [share(0.5), share(0.95), delays[0], delays.at(-1)];
  console.log(`| ${name} | ${figures.map((figure) => figure.toFixed(2)).join(' | ')} |`);
}
