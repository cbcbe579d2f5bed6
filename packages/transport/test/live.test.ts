import dgram from 'node:dgram';
import { afterEach, expect, test } from 'vitest';
import { openInput, type InputOptions } from '../src/node.js';
import { rtp, stapA } from './rtp-builder.js';
import { PPS, SPS, annexB, hex, inChunks, join, unit, unitsOf } from './support.js';
import { TsBuilder } from './ts-builder.js';

const cleanUps: (() => void)[] = [];
afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

async function listening(options: InputOptions = {}) {
  const notices: string[] = [];
  const input = await openInput('udp://127.0.0.1:0', { ...options, onNotice: (message) => notices.push(message) });
  const port = Number(notices[0].split(':').at(-1));
  const sender = dgram.createSocket('udp4');
  cleanUps.push(input.close, () => sender.close());
  const batches = input.units[Symbol.asyncIterator]();
  return {
    input,
    port,
    notices,
    async send(datagrams: Iterable<Uint8Array>) {
      for (const data of datagrams) await new Promise((sent) => sender.send(data, port, '127.0.0.1', sent));
    },
    async receive(count: number) {
      const units = [];
      while (units.length < count) units.push(...(await batches.next()).value);
      return units;
    },
  };
}

const packets = (ssrc: number) =>
  [0, 1, 2, 3, 4, 5].map((n) => rtp(n, n * 3000, n ? unit(0x41, 50, n) : stapA(SPS, PPS), { ssrc }));

test('RTP is put in order, and a missing packet is given up without any later one arriving', async () => {
  const { send, receive } = await listening({ reorderWait: 0.3 });
  await send([0, 2, 1, 3, 5].map((n) => packets(1)[n]));
  const units = await receive(6);
  expect(units.slice(2).map(({ data }) => hex(data))).toEqual([1, 2, 3, 5].map((n) => hex(unit(0x41, 50, n))));
  expect(units[5].packetsLost).toBe(1);
});

test('a restarted sender is followed', async () => {
  const { send, receive, notices } = await listening();
  await send(packets(1));
  await receive(7);
  await new Promise((resolve) => setTimeout(resolve, 1200));
  await send(packets(2));
  expect((await receive(7))[0]).toMatchObject({ data: SPS, discontinuity: true });
  expect(notices.at(-1)).toMatch(/has stopped/);
});

test('the last picture of a transport stream does not wait for the next', async () => {
  const builder = new TsBuilder().tables({ 1: [[0x1b, 0x100]] });
  for (let n = 0; n < 12; n++) builder.pes(0x100, annexB(SPS, unit(0x65, 900, n)), 3000 * n);
  const { send, receive } = await listening();
  await send(inChunks(join(...builder.packets), 1316));
  expect((await receive(24)).at(-1).data).toEqual(unit(0x65, 900, 11));
});

test('silence can end the input', async () => {
  const { input } = await listening({ idleTimeout: 0.1 });
  await expect(unitsOf(input.units)).rejects.toThrow('no datagram arrived');
});

test('an address must be named, and free', async () => {
  await expect(openInput('udp://:5000')).rejects.toThrow(/must name the address/);
  const { port, input } = await listening();
  await expect(openInput(`rtp://127.0.0.1:${port}`)).rejects.toThrow(/address already in use/);
  input.close();
  await expect(unitsOf(input.units)).rejects.toThrow('no datagram arrived');
});
