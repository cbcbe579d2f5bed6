import { execFile } from 'node:child_process';
import dgram from 'node:dgram';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import { hasFfmpeg, testData } from '../../../tools/testing/environment.js';
import { workspace } from './support.js';

const { json, start } = workspace();
const FRAMES = 48;
const FRAME_BYTES = 'FRAME\n'.length + 512 * 288 * 1.5;

/** Passes datagrams on to `port`, but for every tenth of those from the 20th to the 60th. */
async function lossyRelay(port: number) {
  const socket = dgram.createSocket('udp4');
  let count = 0;
  socket.on('message', (data) => {
    // FFmpeg is told to send its RTCP here as well, so that it reaches no other port.
    if (data[0] === 0x80 && data[1] >= 200 && data[1] <= 204) return;
    if (++count < 20 || count > 60 || count % 10 !== 0) socket.send(data, port, '127.0.0.1');
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return socket;
}

test.skipIf(!hasFfmpeg()).concurrent.each([
  ['rtp', 'rtp', (port: number) => `rtcpport=${port}&pkt_size=1000`],
  ['udp', 'mpegts', () => 'pkt_size=1316'],
])(
  '%s:// plays what FFmpeg sends as %s through a lossy relay, and Ctrl-C completes it',
  async (scheme, format, query) => {
    const { child, said, ended } = start([
      'conceal',
      `${scheme}://127.0.0.1:0`,
      '-o',
      '-',
      '--report',
      `${scheme}.json`,
    ]);
    let bytes = 0;
    child.stdout.on('data', (data) => (bytes += data.length));
    const relay = await lossyRelay(Number((await said(/listening on .*:(\d+)\n/))[1]));
    const { port } = relay.address();
    const source = ['-re', '-i', testData('sample.264'), '-c', 'copy', '-bsf:v', 'setts=ts=N/24/TB'];
    await promisify(execFile)('ffmpeg', [...source, '-f', format, `${scheme}://127.0.0.1:${port}?${query(port)}`]);
    // The frames must come out while the input is still open.
    await vi.waitFor(() => expect(bytes).toBeGreaterThan((FRAMES - 3) * FRAME_BYTES), { timeout: 30_000 });
    child.kill('SIGINT');
    expect((await ended).status).toBe(0);
    relay.close();
    const { summary, transport } = json(`${scheme}.json`);
    expect([summary.frames, Math.floor(bytes / FRAME_BYTES)]).toEqual([FRAMES, FRAMES]);
    expect(summary.lostMacroblocks).toBeGreaterThan(0);
    expect(transport.packets.lost).toBeGreaterThanOrEqual(5);
  },
);
