// Each SIMD stage against a plain twin, by the records that one correction leaves in the kernels' memory.
import { storeMotion } from '@framemend/bitstream-model';
import { decodeBase64 } from '@framemend/kernels';
import { describe, expect, it } from 'vitest';
import { landscape } from '../../../tools/testing/scenes.js';
import * as L from '../assembly/layout.js';
import { timingAround } from '../src/timing.js';
import { hindsightWeights } from '../src/weights/hindsight.js';
import { Workspace } from '../src/workspace.js';
import { HEIGHT, WHOLE, WIDTH, frame, land, panned } from './pictures.js';

const { Band, Candidate } = L;
const range = (count) => Array.from({ length: count }, (_, index) => index);
const square = (size, value) => range(size * size).map((index) => value(index % size, Math.floor(index / size)));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const reader =
  ({ data, width, height }) =>
  (x, y) =>
    data[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];

function expectNear(got, wanted, tolerance) {
  expect(got).toHaveLength(wanted.length);
  expect(Math.max(...wanted.map((value, index) => Math.abs(got[index] - value)))).toBeLessThanOrEqual(tolerance);
}

// A damaged picture with vectors into the one before. The next is intra, and has moved by what only a search can find.
const OWN_MOTION = [2.75, -1.25];
const make = () => {
  const damaged = (mbX, mbY) => (mbX + 2 * mbY) % 5 !== 0;
  const shade = (x, y) => land(x, y) + (damaged(x >> 4, y >> 4) ? 0.3 * landscape(2)(x, y) - 30 : 0);
  return frame(1, 'P', shade, { motion: OWN_MOTION, damaged });
};
const [original, picture] = [make(), make()];
const witnesses = {
  earlier: frame(0, 'I', panned(-1, ...OWN_MOTION)),
  later: frame(2, 'I', panned(1, 5, 1)),
  stillEarlier: frame(-3, 'I', landscape(3)),
  stillLater: frame(2, 'I', panned(1, 5, 1)),
};
const workspace = new Workspace(picture, timingAround(picture), 'hindsight');
workspace.correct(picture, witnesses);
workspace.writeBack(picture);

const { kernels, memory } = workspace.engine;
const [count, address] = new Uint32Array(memory.buffer, kernels.examinedOf(workspace.address), 2);
const cells = range(count).map((slot) => {
  const [column, row] = new Uint16Array(memory.buffer, address + 4 * slot, 2);
  const words = (offset, length, one) =>
    Array.from(
      new Int16Array(memory.buffer, kernels.recordsOf(workspace.address) + slot * L.RECORD_BYTES + offset, length),
      (value) => value / one,
    );
  return {
    column,
    row,
    candidates: range(Candidate.Count).map((candidate) => words(candidate * L.CANDIDATE_BYTES, 64, 16)),
    features: words(L.RECORD_FEATURES, L.FEATURES, 256),
    weights: range(Band.Count).map((band) => words(L.RECORD_WEIGHTS + 16 * band, Candidate.Count, 32768)),
  };
});
const inCell = ({ column, row }, value, size = 8) => square(size, (x, y) => value(size * column + x, size * row + y));
const halves = (block) => square(4, (x, y) => mean(square(2, (u, v) => block[8 * (2 * y + v) + 2 * x + u])));
const own = reader(original.planes[0]);

function lanczos(full, x, y) {
  const weight = (d) => (d === 0 ? Math.PI ** 2 / 3 : (Math.sin(Math.PI * d) * Math.sin((Math.PI * d) / 3)) / d ** 2);
  const along = (place, value) => {
    const taps = range(6).map((tap) => Math.floor(place) - 2 + tap);
    return sum(taps.map((tap) => weight(tap - place) * value(tap))) / sum(taps.map((tap) => weight(tap - place)));
  };
  return along(y, (v) => along(x, (u) => full(u, v)));
}

describe('the candidates', () => {
  it('are made for every damaged cell', () => expect(count).toBe(4 * 48));

  it('are pictures, moved through a Lanczos filter, less the damaged one', () => {
    const [earlier, still] = [witnesses.earlier, witnesses.stillEarlier].map(({ planes }) => reader(planes[0]));
    for (const cell of cells) {
      const moved = (x, y) => lanczos(earlier, x + OWN_MOTION[0], y + OWN_MOTION[1]) - own(x, y);
      expectNear(cell.candidates[Candidate.Earlier], inCell(cell, moved), 0.15);
      expectNear(
        cell.candidates[Candidate.StillEarlier],
        inCell(cell, (x, y) => still(x, y) - own(x, y)),
        0,
      );
      expectNear(
        cell.candidates[Candidate.Blank],
        inCell(cell, (x, y) => -own(x, y)),
        0,
      );
    }
  });

  it('include the later picture where a search finds it, unlike where the vectors point', () => {
    const inner = cells.filter(
      ({ column, row }) => column > 1 && column < WIDTH / 8 - 2 && row > 1 && row < HEIGHT / 8 - 2,
    );
    const typicalMiss = (candidate) =>
      inner
        .map((cell) =>
          mean(
            inCell(cell, (x, y) => land(x, y) - own(x, y)).map((wanted, at) =>
              Math.abs(cell.candidates[candidate][at] - wanted),
            ),
          ),
        )
        .sort((a, b) => a - b)[inner.length >> 1];
    expect(typicalMiss(Candidate.Later)).toBeLessThan(0.35 * typicalMiss(Candidate.Carried));
  });

  it('have their powers among the features', () => {
    const variance = (values) => mean(values.map((value) => (value - mean(values)) ** 2));
    const bands = (block) => [variance(block) - variance(halves(block)), variance(halves(block)), mean(block) ** 2];
    const feature = (power) => Math.log2(1 + 4 * power);
    for (const { candidates, features } of cells) {
      const apart = (a, b) => candidates[a].map((value, at) => value - candidates[b][at]);
      const pairs = range(Candidate.Count).flatMap((a) => range(a).map((b) => bands(apart(a, b))));
      const powers = [
        ...range(Band.Count).flatMap((band) => candidates.map((block) => bands(block)[band])),
        ...[Band.Middle, Band.Level].flatMap((band) => pairs.map((pair) => pair[band])),
        ...[
          ['Carried', 'Blank'],
          ['Later', 'Blank'],
          ['Later', 'Earlier'],
          ['Later', 'StillLater'],
        ].map(([a, b]) => variance(apart(Candidate[a], Candidate[b]))),
      ];
      expectNear(features.slice(0, L.CELL_FEATURES), powers.map(feature), 0.35);
    }
  });
});

it('runs the network as it is written in floating point', () => {
  const { buffer } = decodeBase64(hindsightWeights);
  const layers = [];
  for (let at = 0; at < buffer.byteLength;) {
    const [inputs, outputs] = new Uint16Array(buffer, at, 2);
    const biases = new Int32Array(buffer, at + 4, outputs);
    const weights = new Int16Array(buffer, at + 4 + 4 * outputs, inputs * outputs);
    layers.push((values) =>
      range(outputs).map(
        (output) =>
          biases[output] / 2 ** 18 +
          sum(
            values.map(
              (value, input) => (value * weights[(input >> 1) * 2 * outputs + 2 * output + (input & 1)]) / 1024,
            ),
          ),
      ),
    );
    at = weights.byteOffset + weights.byteLength;
  }
  const run = (layer, values) => layers[layer](values).map((value) => Math.max(value, 0));
  const mixed = (grid, terms) =>
    range(L.WIDTH).map((unit) => sum(terms.map(([x, y, share]) => share * (grid.get(`${x},${y}`)?.[unit] ?? 0))));
  const mapped = (keys, units) => new Map([...keys].map((key) => [key, units(...key.split(',').map(Number), key)]));

  const grids = [new Map(cells.map(({ column, row, features }) => [`${column},${row}`, run(0, features)]))];
  for (let scale = 1; scale <= L.SCALES; scale++) {
    const keys = new Set(cells.map(({ column, row }) => `${column >> scale},${row >> scale}`));
    grids.push(
      mapped(keys, (x, y) =>
        run(
          scale,
          mixed(
            grids[scale - 1],
            square(2, (u, v) => [2 * x + u, 2 * y + v, 0.25]),
          ),
        ),
      ),
    );
  }
  for (let scale = L.SCALES - 1; scale >= 0; scale--) {
    const around = (place, cellsAcross) => [
      place >> 1,
      clamp(place + 2 * (place & 1) - 1, 0, (cellsAcross >> scale) - 1) >> 1,
    ];
    const enlarged = (x, y) =>
      mixed(
        grids[scale + 1],
        square(2, (u, v) => [around(x, 24)[u], around(y, 16)[v], (0.75 - u / 2) * (0.75 - v / 2)]),
      );
    const fine = grids[scale];
    grids[scale] = mapped(fine.keys(), (x, y, key) =>
      run(
        2 * L.SCALES - scale,
        enlarged(x, y).map((value, unit) => value + fine.get(key)[unit]),
      ),
    );
  }
  const misses = cells.flatMap(({ column, row, weights }) => {
    const scores = layers.at(-1)(grids[0].get(`${column},${row}`));
    const powers = scores.slice(L.OUTPUTS_PER_BAND, 2 * L.OUTPUTS_PER_BAND - 1).map((score) => 2 ** score);
    const kept = powers.map((power) => (power > 0.05 * sum(powers) ? power : 0));
    return weights[Band.Middle].map((weight, candidate) => Math.abs(weight - kept[candidate + 1] / sum(kept)));
  });
  // A weight at the threshold may fall on either side of it.
  expect(Math.max(...misses)).toBeLessThan(0.07);
  expect(mean(misses)).toBeLessThan(0.003);
});

it('mixes the luma band by band', () => {
  const at = (column, row) =>
    cells.find((cell) => cell.column === clamp(column, 0, WIDTH / 8 - 1) && cell.row === clamp(row, 0, HEIGHT / 8 - 1));
  const corrected = reader(picture.planes[0]);
  for (const cell of cells) {
    const [fine, middle] = cell.weights;
    const weighted = (value) => sum(cell.candidates.map(value));
    const small = cell.candidates.map(halves);
    const enlarged = (x, y) => {
      const along = (place, value) =>
        0.75 * value(place >> 1) + 0.25 * value(clamp(place + 2 * (place & 1) - 1, 0, 7) >> 1);
      return along(y, (v) => along(x, (u) => weighted((_, n) => (middle[n] - fine[n]) * small[n][4 * v + u])));
    };
    const level = (other) =>
      sum(other.candidates.map((block, n) => (other.weights[Band.Level][n] - middle[n]) * mean(block)));
    const levels = square(3, (u, v) =>
      level(at(cell.column + u - 1, cell.row + v - 1) ?? at(cell.column, cell.row + v - 1) ?? cell),
    );
    const share = (place, node) => Math.max(1 - Math.abs((place - 3.5) / 8 - (node - 1)), 0);
    const wanted = square(8, (x, y) => {
      const change =
        weighted((block, n) => fine[n] * block[8 * y + x]) +
        enlarged(x, y) +
        sum(square(3, (u, v) => levels[3 * v + u] * share(x, u) * share(y, v)));
      return clamp(own(8 * cell.column + x, 8 * cell.row + y) + change, 0, 255);
    });
    expectNear(inCell(cell, corrected), wanted, 0.8);
  }
});

it('carries a correction to a linked cell, its chroma bilinearly', () => {
  const make = () => frame(0, 'P', landscape(4), { damaged: () => true, error: 1 });
  const [was, earlier] = [make(), make()];
  storeMotion(earlier.macroblocks, WHOLE, { reference: 0, x: 0, y: 0 });
  expect(workspace.correct(earlier, { later: picture })).toBe(true);
  workspace.writeBack(earlier);
  const change = (plane) => (x, y) => reader(picture.planes[plane])(x, y) - reader(original.planes[plane])(x, y);
  const bilinear = (full, x, y) =>
    sum(
      square(
        2,
        (u, v) => full(Math.floor(x) + u, Math.floor(y) + v) * Math.abs(1 - u - (x % 1)) * Math.abs(1 - v - (y % 1)),
      ),
    );
  for (const [plane, size, filter] of [
    [0, 8, lanczos],
    [1, 4, bilinear],
  ]) {
    const [dx, dy] = OWN_MOTION.map((shift) => (shift * size) / 8);
    const [before, after] = [was, earlier].map(({ planes }) => reader(planes[plane]));
    for (const cell of cells.filter(({ column, row }) => column > 0 && row > 0)) {
      const wanted = inCell(cell, (x, y) => clamp(before(x, y) + filter(change(plane), x - dx, y - dy), 0, 255), size);
      // The correction is carried with its fractions, which the pictures lack.
      expectNear(inCell(cell, after, size), wanted, 1.6);
    }
  }
});
