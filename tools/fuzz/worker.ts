// Runs cases one after another, and tells the supervisor of each before it starts.
import fs from 'node:fs';
import fc from 'fast-check';
import { edits, spoil } from '../../packages/transport/test/samples.js';
import { seeds } from './seeds.js';
import { runTarget } from './targets.js';

const [firstCase, scratch, ...extra] = process.argv.slice(2);
const inputs = await seeds(extra);
const START_CODE = Buffer.from([0, 0, 1]);

/** Flips bits just after start codes, where a byte stream's headers are. */
function spoilHeaders(file: Uint8Array, places: number[]) {
  const bytes = Buffer.from(file);
  for (const place of places) {
    const start = bytes.indexOf(START_CODE, place % 4 === 0 ? place % 40 : place % bytes.length);
    if (start >= 0) bytes[start + 3 + ((place >> 8) % 12)] ^= 1 << ((place >> 4) & 7);
  }
  return bytes;
}

const mutations = fc.record({
  input: fc.constantFrom(...inputs),
  changes: fc.oneof(edits, fc.constant([])),
  places: fc.array(fc.nat(), { maxLength: 12 }),
});

for (let number = Number(firstCase); ; number++) {
  const [{ input, changes, places }] = fc.sample(fc.noBias(mutations), { seed: number, numRuns: 1 });
  const bytes = spoilHeaders(spoil(input.bytes, changes), places);
  fs.writeFileSync(scratch, bytes);
  await new Promise((sent) => process.send({ number, target: input.target, rss: process.memoryUsage.rss() }, sent));
  await runTarget(input.target, bytes, scratch);
}
