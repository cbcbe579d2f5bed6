// Records GStreamer's RTSP server through a lossy relay, kills and restarts it halfway, and measures the result.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { marksOf } from './marks.mjs';
import { startRelay } from './relay.mjs';

/** Sound that is this many seconds from its picture is noticed. */
const MAX_OFFSET = 0.1;
/** A mark whose start was lost is late in one of the two, which says nothing of sync. */
const SHARE_IN_SYNC = 0.9;
const MAX_GROWTH = 1.15;
const PASSWORD = 'p@ss/w:rd%';

const defaults = { seconds: '300', loss: '2', outage: '5', sound: 'aac', transport: 'udp', login: 'digest' };
const options = Object.entries({ ...defaults, output: 'out/rtsp/camera.mp4' });
const { values } = parseArgs({
  options: Object.fromEntries(options.map(([name, value]) => [name, { type: 'string', default: value }])),
});
const here = (file) => fileURLToPath(new URL(file, import.meta.url));

async function startCamera(port) {
  // Debian's bindings are for its own Python, which need not be the first on the PATH.
  const args = [here('camera.py'), `${port}`, values.sound, values.login, PASSWORD];
  const child = spawn('/usr/bin/python3', args, { stdio: ['ignore', 'pipe', 'inherit'] });
  process.on('exit', () => child.kill('SIGKILL'));
  const [said] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit').then(() => [])]);
  if (!said) throw new Error('the camera did not start; docs/live.md names the packages that it needs');
  return { child, port: Number(said) };
}

let seed = 1;
const loses = () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff < values.loss / 100;
const camera = await startCamera(0);
const relay = await startRelay(camera.port, loses);
fs.mkdirSync(path.dirname(values.output), { recursive: true });
const url = `rtsp://admin:${PASSWORD}@127.0.0.1:${relay.address().port}/live`;
const args = ['conceal', url, '-o', values.output, '--rtsp-transport', values.transport];
const child = spawn(process.execPath, [here('../../packages/framemend/bin/framemend.js'), ...args], {
  stdio: 'inherit',
});
const ended = once(child, 'exit');
child.on('exit', (status) => status === 0 || process.exit(1));

const memory = [];
const resident = () => Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${child.pid}/status`))[1]) / 1024;
const sampler = setInterval(() => memory.push(resident()), 1000);
const half = (1000 * (values.seconds - values.outage)) / 2;
await sleep(half);
camera.child.kill('SIGKILL');
await sleep(1000 * values.outage);
await startCamera(camera.port);
await sleep(half);
clearInterval(sampler);
child.kill('SIGINT');
await ended;

const { frames, seconds, offsets, errors } = marksOf(values.output);
const fifth = memory.length / 5;
const peaks = [0, 1, 2, 3, 4].map((n) => Math.round(Math.max(...memory.slice(n * fifth, (n + 1) * fifth))));
const inSync = offsets.filter((offset) => Math.abs(offset) < MAX_OFFSET).length;
const [median, worst] = [offsets[offsets.length >> 1], offsets.at(-1)].map((offset) => Math.round(1000 * offset));
console.log(`${frames} frames in ${seconds.toFixed(1)} s, ${errors || 'which FFmpeg plays without an error'}`);
console.log(
  `${inSync} of ${offsets.length} flashes have a beep within ${MAX_OFFSET} s: median ${median} ms, worst ${worst} ms`,
);
console.log(`peak memory in each fifth: ${peaks.join(', ')} MiB`);
const isRight = !errors && inSync > 0 && inSync >= SHARE_IN_SYNC * offsets.length && peaks[4] <= MAX_GROWTH * peaks[2];
process.exit(isRight ? 0 : 1);
