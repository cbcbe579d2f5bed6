import fc from 'fast-check';
import { expect, test } from 'vitest';
import { capture } from './rtp-builder.js';
import { edits, packetise, samples, spoil } from './samples.js';
import { hex, inChunks, join, read } from './support.js';

const files = await samples();
const settings = { seed: 264, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) };

test.each(Object.keys(files))('spoilt %s gives units or a refusal, and no more bytes than it has', (name) =>
  fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const { units, error } = await read(spoil(files[name], changes)).catch((error) => ({ units: [], error }));
      if (error) expect(error).toMatchObject({ name: 'InputError', message: expect.not.stringContaining('\n') });
      expect(units.reduce((sum, { data }) => sum + data.length, 0)).toBeLessThan(2 * files[name].length);
      expect(units.filter(({ data, pts = 0 }) => data.length === 0 || !Number.isFinite(pts))).toEqual([]);
    }),
    settings,
  ),
);

test.each(['Annex B', 'TS', 'pcap'])('how spoilt %s is cut into chunks changes nothing', (name) =>
  fc.assert(
    fc.asyncProperty(edits, fc.integer({ min: 20, max: 5000 }), async (changes, size) => {
      const file = spoil(files[name], changes);
      const outcome = (source) =>
        read(source).then(({ units }) => units.map((unit) => ({ ...unit, data: hex(unit.data) })), String);
      expect(await outcome(inChunks(file, size))).toEqual(await outcome(file));
    }),
    settings,
  ),
);

test.each([
  ['TS', [...inChunks(files.TS, 188)], (packets: Uint8Array[]) => join(...packets)],
  ['RTP', await packetise(files.TS), capture],
])('whatever %s packets are lost, a unit is whole or is marked as the start of one', async (_, packets, pack) => {
  const sent = (await read(pack(packets))).data;
  // The first packets have the parameter sets, and nothing can show the loss of the last.
  const losses = fc.uniqueArray(fc.integer({ min: 8, max: packets.length - 8 }), { maxLength: 14 });
  await fc.assert(
    fc.asyncProperty(losses, async (lost) => {
      const { units } = await read(pack(packets.filter((_, index) => !lost.includes(index))));
      const isTrue = ({ data, truncated }) =>
        sent.some((whole) => (truncated ? whole.startsWith(hex(data)) : whole === hex(data)));
      expect(units.filter((unit) => !isTrue(unit))).toEqual([]);
    }),
    settings,
  );
});
