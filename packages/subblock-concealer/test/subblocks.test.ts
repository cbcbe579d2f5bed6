import { MacroblockState } from '@framemend/bitstream-model';
import { describe, expect, it } from 'vitest';
import { smoothBorders, subblocks } from '../src/index.js';
import {
  CENTRE,
  holeOf,
  mask,
  motionsOf,
  moved,
  predict,
  samples,
  settings,
  texture,
  worstError,
} from '../../../tools/testing/scenes.js';

const noise = (x, y) => (x * 73 + y * y * 151) & 255;
const stereoHole = (previous, left = noise, loss = CENTRE) =>
  holeOf(texture, loss, [{ shade: previous }, { shade: left, time: 0, view: 1 }]);
const motion = (x, y) => ({ reference: 0, x, y });
const disparity = (x, y) => ({ reference: 1, x, y });

function recovered(hole, changes = {}) {
  expect(subblocks.conceal(hole, settings(subblocks, changes))).toBe(true);
  return motionsOf(hole);
}

/** Gives two neighbours vectors that are wrong, but have the true one in the middle of their window. */
function straddle(hole, [a, b], { reference, x, y }, by = 2) {
  predict(hole, [a], { reference, x: x - by, y: y + by });
  predict(hole, [b], { reference, x: x + by, y: y - by });
}

describe('level 1', () => {
  const sheared = (x, y) => moved(y < 24 ? 2 : -4, 0)(x, y);
  const [TOP, BOTTOM] = [motion(8, 0), motion(-16, 0)];

  it.each([
    ['along their long sides', [5, 4], [8, 9]],
    ['at their ends', [6, 11], [7, 10]],
  ])('recovers the top and bottom halves from the neighbours %s', (_, upper, lower) => {
    const hole = stereoHole(sheared);
    straddle(hole, upper, TOP);
    straddle(hole, lower, BOTTOM);
    expect(recovered(hole)).toEqual([TOP, TOP, BOTTOM, BOTTOM]);
    expect([0, 1, 2].map((plane) => worstError(hole, texture, plane))).toEqual([0, 0, 0]);
  });

  it('keeps to 4 and 5 when they agree, even if 6 and 11 know better', () => {
    const hole = stereoHole(sheared);
    predict(hole, [4, 5], motion(1, 1));
    predict(hole, [6, 11], TOP);
    expect(recovered(hole).slice(0, 2)).toEqual([motion(1, 1), motion(1, 1)]);
  });

  it.each([
    ['differ by more than 4', motion(1, 6)],
    ['are of different kinds', disparity(1, 1)],
  ])('goes on to 6 and 11 when 4 and 5 %s', (_, other) => {
    const hole = stereoHole(sheared);
    predict(hole, [5], motion(1, 1));
    predict(hole, [4], other);
    straddle(hole, [6, 11], TOP);
    expect(recovered(hole).slice(0, 2)).toEqual([TOP, TOP]);
  });

  it.each([
    ['along their long sides', [6, 7], [11, 10]],
    ['at their ends', [5, 8], [4, 9]],
  ])('recovers the left and right halves, of either kind, from the neighbours %s', (_, leftPair, rightPair) => {
    const hole = stereoHole(moved(0, 2), moved(6, 0));
    straddle(hole, leftPair, motion(0, 8));
    straddle(hole, rightPair, disparity(24, 0));
    expect(recovered(hole)).toEqual([motion(0, 8), disparity(24, 0), motion(0, 8), disparity(24, 0)]);
    expect(worstError(hole, texture)).toBe(0);
  });

  it('leaves to level 2 the rest of a hole whose top half it has recovered', () => {
    const hole = stereoHole(sheared);
    straddle(hole, [5, 4], TOP);
    predict(hole, [6, 7], motion(1, 1));
    expect(recovered(hole, { range: 8 })).toEqual([TOP, TOP, motion(1, 1), BOTTOM]);
  });

  it('reads the spread in whole samples if told to', () => {
    const hole = stereoHole(sheared);
    straddle(hole, [5, 4], TOP, 8);
    expect(recovered(hole, { unit: 'whole' }).slice(0, 2)).toEqual([TOP, TOP]);
  });
});

describe.each([
  ['e', 0, 5, 6],
  ['f', 1, 4, 11],
  ['g', 2, 8, 7],
  ['h', 3, 9, 10],
])('level 2, block %s', (_, block, a, b) => {
  const TRUE = motion(8, -8);
  const NEAR = motion(10, -9);
  const previous = moved(2, -2);

  it('(a) searches the window between two vectors of one kind', () => {
    const hole = stereoHole(previous);
    straddle(hole, [a, b], TRUE, 6);
    expect(recovered(hole)[block]).toEqual(TRUE);
  });

  it('(b) takes as it is the one vector of a block received without residual', () => {
    const hole = stereoHole(previous);
    predict(hole, [a], NEAR);
    expect(recovered(hole)[block]).toEqual(NEAR);
  });

  it('(b) searches around it, no further than 2, if the block had residual', () => {
    const [near, far] = [NEAR, motion(11, -8)].map((guide) => {
      const hole = stereoHole(previous);
      predict(hole, [b], guide, { residual: true });
      return recovered(hole)[block];
    });
    expect([near, far.x]).toEqual([TRUE, 9]);
  });

  it('(b) searches around it if the block was concealed', () => {
    const hole = stereoHole(previous);
    predict(hole, [a], NEAR);
    hole.scene.picture.macroblocks.state[block < 2 ? 1 : 7] = MacroblockState.concealed;
    expect(recovered(hole)[block]).toEqual(TRUE);
  });

  it.each([
    [previous, noise, TRUE],
    [noise, moved(6, 0), disparity(24, 0)],
  ])('(c) takes the better of motion and disparity: %#', (before, left, expected) => {
    const hole = stereoHole(before, left);
    predict(hole, [a], NEAR, { residual: true });
    predict(hole, [b], disparity(25, 2), { residual: true });
    expect(recovered(hole)[block]).toEqual(expected);
  });

  it.each([
    [moved(-5, 3), noise, motion(-20, 12)],
    [noise, moved(13, 1), disparity(52, 4)],
  ])('(d) searches both pictures when no neighbour has a vector: %#', (before, left, expected) => {
    expect(recovered(stereoHole(before, left), { range: 8 })[block]).toEqual(expected);
  });

  it("(d) starts from the best vector of the hole's other neighbours", () => {
    const hole = stereoHole(moved(-9, 7));
    predict(hole, [0], motion(-31, 25));
    predict(hole, [2], motion(40, 0));
    expect(recovered(hole)[block]).toEqual(motion(-36, 28));
  });
});

describe('subblocks', () => {
  it('matches blocks that have no outer border with the ones that it has recovered', () => {
    const hole = stereoHole(moved(2, 0), noise, mask('...', 'xxx', 'xxx'));
    predict(hole, [4, 5], motion(8, 0));
    expect(recovered(hole, { match: 'around' })).toEqual(Array(4).fill(motion(8, 0)));
  });

  it('pairs the vectors of bi-predicted neighbours by the picture that they point into', () => {
    const hole = holeOf(texture, CENTRE, [{ shade: noise }, { shade: moved(-2, 0), time: 2 }], 'B');
    predict(hole, [4, 5], motion(8, 0));
    predict(hole, [5], { reference: 1, x: -10, y: 0 }, { list: 1 });
    predict(hole, [4], { reference: 1, x: -7, y: 0 }, { list: 1 });
    expect(recovered(hole)[0]).toEqual({ reference: 1, x: -8, y: 0 });
  });

  it('declines without another picture, or without a border', () => {
    expect(subblocks.conceal(holeOf(texture), settings(subblocks))).toBe(false);
    expect(subblocks.conceal(stereoHole(texture, noise, mask('.x', 'xx')), settings(subblocks))).toBe(false);
  });
});

describe('smooth-borders', () => {
  function filtered(shade, depth = 3) {
    const hole = holeOf(shade, mask('...', '...', '...'));
    smoothBorders.filter(hole, { depth, strength: 0.5 });
    return hole;
  }

  it('fades a seam inwards, and leaves the neighbours alone', () => {
    const hole = filtered((x) => (x < 16 ? 100 : 160));
    expect(samples(hole.scene.picture.planes[0], 15, 22, 5).slice(0, 5)).toEqual([100, 130, 140, 150, 160]);
  });

  it('agrees with a plain twin on every side, in luma and chroma', () => {
    const before = holeOf(noise, mask('...', '...', '...')).scene.picture.planes;
    filtered(noise, 8).scene.picture.planes.forEach((plane, index) => {
      const { data, stride } = before[index];
      const [size, depth] = index ? [8, 4] : [16, 8];
      const [first, last] = [size * (stride + 1), (2 * size - 1) * (stride + 1)];
      for (const [start, along, step] of [
        [first, stride, 1],
        [last, -stride, -1],
        [first, 1, stride],
        [last, -1, -stride],
      ]) {
        for (let i = 0, at = start; i < size; i++, at += along) {
          const slope = (data[at - step] - data[at - 2 * step] + data[at + step] - data[at]) / 2;
          const seam = data[at - step] + slope / 2 - data[at];
          for (let k = 0; k < depth; k++) {
            data[at + k * step] = Math.max(
              0,
              Math.min(255, Math.round(data[at + k * step] + (0.5 * seam * (depth - k)) / depth)),
            );
          }
        }
      }
      expect(plane.data).toEqual(data);
    });
  });

  it('leaves a gentle slope as it is', () => {
    const ramp = (x, y) => x + y;
    expect(worstError(filtered(ramp), ramp)).toBe(0);
  });
});
