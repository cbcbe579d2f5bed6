import { Side, createMacroblocks, createPlane } from '@framemend/bitstream-model';
import { expect, test } from 'vitest';
import { KERNELS_BYTES, boundarySad, compensate, createMemory, predictLuma } from '../src/index.js';
import { chromaSample, clip3, lumaSample } from './twins.js';

const SIZE = 48;

/** A picture of seeded noise, in plain arrays or at `address` of a memory. */
function noisy(seed, memory?, address?) {
  const bytes = memory ? new Uint8Array(memory.buffer, address, 1.5 * SIZE * SIZE) : new Uint8Array(1.5 * SIZE * SIZE);
  bytes.forEach((_, i) => (bytes[i] = (seed = Math.imul(seed, 1664525) + 1013904223) >>> 24));
  const planes = [0, 1, 1.25].map((start, i) =>
    createPlane(i ? SIZE / 2 : SIZE, i ? SIZE / 2 : SIZE, bytes.subarray(start * SIZE * SIZE)),
  );
  return { planes, macroblocks: createMacroblocks(3, 3), time: seed, view: 0, memory };
}

const sampler =
  ({ data, width, height, stride }) =>
  (x, y) =>
    data[clip3(0, height - 1, y) * stride + clip3(0, width - 1, x)];
const memory = createMemory(2 * KERNELS_BYTES);

test.each([
  ['plain arrays', () => [noisy(1), noisy(2)]],
  ['one memory', () => [noisy(1, memory, KERNELS_BYTES), noisy(2, memory, KERNELS_BYTES + 8192)]],
  ['a memory and plain arrays', () => [noisy(1, memory, KERNELS_BYTES), noisy(2)]],
])('predicts and scores a block of pictures in %s', (_, make) => {
  const block = { x: 16, y: 24, width: 16, height: 8 };
  for (const [mvX, mvY] of [
    [0, 0],
    [-7, 13],
    [150, -201],
  ]) {
    const [target, reference] = make();
    const [luma, , cr] = target.planes.map(sampler);
    const predicted = (x, y) => lumaSample(sampler(reference.planes[0]), 4 * x + mvX, 4 * y + mvY);
    let sad = 0;
    for (let x = 16; x < 32; x++) sad += Math.abs(predicted(x, 24) - luma(x, 23));
    for (let y = 24; y < 32; y++) sad += Math.abs(predicted(31, y) - luma(32, y));
    expect(boundarySad(target, reference, block, mvX, mvY, Side.top | Side.right)).toBe(sad);
    expect(predictLuma(reference, block, mvX, mvY)[7 * 16 + 3]).toBe(predicted(19, 31));

    compensate(target, reference, block, mvX, mvY);
    expect([luma(16, 24), luma(31, 31)]).toEqual([predicted(16, 24), predicted(31, 31)]);
    expect(cr(15, 15)).toBe(chromaSample(sampler(reference.planes[2]), 8 * 15 + mvX, 8 * 15 + mvY));
    expect(luma(16, 32)).toBe(sampler(noisy(1).planes[0])(16, 32));
  }
});
