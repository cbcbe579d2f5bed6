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
  cleanUps.push(input.close);
  const sender = () => {
    const socket = dgram.createSocket('udp4');
    cleanUps.push(() => socket.close());
    return async (datagrams: Iterable<Uint8Array>) => {
      for (const data of datagrams) await new Promise((sent) => socket.send(data, port, '127.0.0.1', sent));
    };
  };
  const batches = input.units[Symbol.asyncIterator]();
  return {
    input,
    port,
    notices,
    send: sender(),
    sendAnew: sender(),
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

test.each([
  ['the same SSRC', 1, 'send'],
  ['the same SSRC and a new socket', 1, 'sendAnew'],
  ['a new SSRC', 2, 'send'],
])('a sender that restarts at once with %s loses nothing', async (_, ssrc, way) => {
  const listener = await listening();
  await listener.send(packets(1));
  await listener.receive(7);
  const slices = [1, 2, 3, 4, 5].map((n) => unit(0x41, 60, n));
  await listener[way]([stapA(SPS, PPS), ...slices].map((payload, n) => rtp(n, n * 3000, payload, { ssrc })));
  const units = await listener.receive(7);
  expect(units.map(({ data }) => hex(data))).toEqual([SPS, PPS, ...slices].map(hex));
  expect(units[0].discontinuity).toBe(true);
  expect(listener.input.summary().packets).toMatchObject({ received: 12, lost: 0 });
});

test('the last picture of a transport stream does not wait for the next', async () => {
  const builder = new TsBuilder().tables({ 1: [[0x1b, 0x100]] });
  for (let n = 0; n < 12; n++) builder.pes(0x100, annexB(SPS, unit(0x65, 900, n)), 3000 * n);
  const { send, receive } = await listening();
  await send(inChunks(join(...builder.packets), 1316));
  expect((await receive(24)).at(-1).data).toEqual(unit(0x65, 900, 11));
});

test('behind() counts from the arrival of what was taken, not from when it was taken', async () => {
  const { input, send, receive } = await listening({ reorderWait: 0 });
  expect(input.behind()).toBe(0);
  const began = performance.now();
  await send(packets(1));
  await new Promise((resolve) => setTimeout(resolve, 400));
  await receive(7);
  expect(input.behind()).toBeGreaterThan(0.1);
  expect(input.behind()).toBeLessThanOrEqual((performance.now() - began) / 1000);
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
