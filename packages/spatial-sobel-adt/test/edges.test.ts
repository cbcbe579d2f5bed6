import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { kernel } from '../src/kernel.js';
import { adaptiveThreshold } from '../src/threshold.js';

describe('the adaptive threshold', () => {
  const tallyOf = (sums, magnitudes) => [...sums, magnitudes.length, magnitudes.reduce((sum, m) => sum + m * m, 0)];

  it('matches an example worked by hand', () => {
    // Magnitudes 2, 4, 4 and 4, 5, 5, 7, 9 have mean 5 and variance 4. Their directions hold 1/2, 1/4 and 1/4 of the
    // sum, so H = 1.5 bits and c = 1 - 1.5 / 3 = 0.5.
    const tallied = tallyOf([4 + 7 + 9, 0, 2 + 4 + 4, 0, 0, 5 + 5, 0, 0], [2, 4, 4, 4, 5, 5, 7, 9]);
    expect(adaptiveThreshold(tallied, 'deviation', 1)).toBeCloseTo(5 + 0.5 * 2);
    expect(adaptiveThreshold(tallied, 'variance', 1)).toBeCloseTo(5 + 0.5 * 4);
    // In units of 10: 0.5 + 0.5 x 0.04 = 0.52.
    expect(adaptiveThreshold(tallied, 'variance', 10)).toBeCloseTo(5.2);
  });

  it('is mean plus spread for one direction, and the mean for eight equal ones', () => {
    expect(adaptiveThreshold(tallyOf([8, 0, 0, 0, 0, 0, 0, 0], [1, 7]), 'deviation', 1)).toBeCloseTo(4 + 3);
    const even = tallyOf(Array(8).fill(8), Array(8).fill([1, 7]).flat());
    expect(adaptiveThreshold(even, 'deviation', 1)).toBeCloseTo(4);
  });
});

describe('the SIMD Sobel operator', () => {
  const STRIPS = [
    [0, -8, 16, 8],
    [16, 0, 8, 16],
    [0, 16, 16, 8],
    [-8, 0, 8, 16],
  ];
  const NEAR = [-1, 0, 1];

  function plainEdges(at, strip, usable) {
    const [left, top, width, height] = STRIPS[strip];
    return Array.from({ length: width * height }, (_, i) => [left + (i % width), top + Math.floor(i / width)])
      .filter(([x, y]) =>
        NEAR.every((j) => NEAR.every((i) => (usable >> (3 * ((y + j) >> 4) + ((x + i) >> 4) + 4)) & 1)),
      )
      .map(([x, y]) => {
        const sum = (term) => term(-1) + 2 * term(0) + term(1);
        const gx = sum((k) => at(x + 1, y + k) - at(x - 1, y + k));
        const gy = sum((k) => at(x + k, y + 1) - at(x + k, y - 1));
        const sides = [-0.5, 15.5].flatMap((cx) => [-0.5, 15.5].map((cy) => gx * (cx - x) + gy * (cy - y)));
        const angle = (Math.atan2(gx, -gy) / Math.PI) * 8 + 16;
        return { magnitude: Math.hypot(gx, gy), angle, enters: Math.min(...sides) <= 0 && Math.max(...sides) >= 0 };
      });
  }

  it('agrees with a plain one, on random and extreme samples', () => {
    const { routines, memory, hole, stride, tallied } = kernel();
    const size = { minLength: 34 * 34, maxLength: 34 * 34 };
    const windows = fc.oneof(fc.uint8Array(size), fc.array(fc.constantFrom(0, 255), size));
    const property = fc.property(windows, fc.nat(3), fc.nat(511), fc.boolean(), (window, strip, some, enteringOnly) => {
      const at = (x, y) => window[(y + 9) * 34 + x + 9];
      window.forEach((value, i) => memory.setUint8(hole + (Math.floor(i / 34) - 9) * stride + (i % 34) - 9, value));
      const usable = some | 0b010_101_010;
      routines.measureStrip(strip, usable, false);
      const ceiling = routines.tally(strip, 100, enteringOnly);
      const edges = plainEdges(at, strip, usable).filter((e) => e.magnitude > 100.03 && (e.enters || !enteringOnly));
      expect(ceiling).toBeCloseTo(Math.max(...edges.map((e) => e.magnitude)), 0);
      expect(tallied[8]).toBe(edges.length);
      expect(tallied[9] / edges.reduce((sum, e) => sum + e.magnitude ** 2, 0)).toBeCloseTo(1, 3);
      // An edge within a hair of a boundary between directions may fall on either side.
      for (let direction = 0; direction < 8; direction++) {
        const within = (reach) =>
          edges
            .filter((e) => Math.abs(((e.angle - direction + 4) % 8) - 4) < reach)
            .reduce((sum, e) => sum + e.magnitude, 0);
        expect(tallied[direction]).toBeGreaterThan(within(0.498) - 2);
        expect(tallied[direction]).toBeLessThan(within(0.502) + 2);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 60 });
  });
});
