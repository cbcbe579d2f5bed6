import { MacroblockState, storeMotion } from '@framemend/bitstream-model';
import { describe, expect, it } from 'vitest';
import { boundaryMatch, copy, disparity, motionCopy, sceneChange } from '../src/index.js';
import {
  ALL_NEIGHBOURS,
  CENTRE,
  holeOf,
  mask,
  motionsOf,
  moved,
  predict,
  settings,
  texture,
  worstError,
} from '../../../tools/testing/scenes.js';

const noise = (x, y) => (x * 73 + y * y * 151) & 255;
const stereoHole = (previous, left, loss = CENTRE) =>
  holeOf(texture, loss, [{ shade: previous }, { shade: left, time: 0, view: 1 }]);
const conceal = (strategy, hole, changes = {}) => strategy.conceal(hole, settings(strategy, changes));

function expectRestored(hole, motion) {
  expect(motionsOf(hole)).toEqual(Array(4).fill(motion));
  expect([0, 1, 2].map((plane) => worstError(hole, texture, plane))).toEqual([0, 0, 0]);
}

describe('copy', () => {
  it("repeats this view's previous picture, whatever else there is", () => {
    const references = [
      { shade: noise, time: 2 },
      { shade: noise, time: 0, view: 1 },
      { shade: noise, time: -4 },
      { shade: texture, time: -2 },
    ];
    const hole = holeOf(texture, CENTRE, references);
    expect(conceal(copy, hole)).toBe(true);
    expectRestored(hole, { reference: 3, x: 0, y: 0 });
  });

  it('declines the first picture', () => {
    expect(conceal(copy, holeOf(texture))).toBe(false);
  });
});

describe('boundary-match', () => {
  const TRUE = { reference: 0, x: 16, y: -8 };

  it.each(ALL_NEIGHBOURS)('finds the true vector when only neighbour %i has it', (n) => {
    const hole = stereoHole(moved(4, -2), noise);
    predict(hole, ALL_NEIGHBOURS, { reference: 0, x: 14, y: -8 });
    predict(hole, [n], TRUE);
    expect(conceal(boundaryMatch, hole)).toBe(true);
    expectRestored(hole, TRUE);
  });

  it('chooses between motion and disparity, or keeps to the kind that it is given', () => {
    const chosen = (vectors) => {
      const hole = stereoHole(moved(5, -2), moved(6, 0));
      predict(hole, [4], TRUE);
      predict(hole, [8], { reference: 1, x: 24, y: 0 });
      conceal(boundaryMatch, hole, { vectors });
      return motionsOf(hole)[0].reference;
    };
    expect(['any', 'motion', 'disparity'].map(chosen)).toEqual([1, 0, 1]);
  });

  it('takes a vector into a later picture from the second list of a B picture', () => {
    const hole = holeOf(texture, CENTRE, [{ shade: noise }, { shade: moved(-2, 2), time: 2 }], 'B');
    predict(hole, [6], TRUE);
    predict(hole, [6], { reference: 1, x: -8, y: 8 }, { list: 1 });
    conceal(boundaryMatch, hole);
    expectRestored(hole, { reference: 1, x: -8, y: 8 });
  });

  it('tries the zero vector only if asked', () => {
    const hole = stereoHole(texture, noise);
    expect(conceal(boundaryMatch, hole)).toBe(false);
    expect(conceal(boundaryMatch, hole, { zero: true })).toBe(true);
    expectRestored(hole, { reference: 0, x: 0, y: 0 });
  });

  // A flat reference that is 4 levels off has a boundary SAD of 64 a side.
  it.each([
    [CENTRE, { maxSad: 256, sadPer: 'macroblock' }, false],
    [CENTRE, { maxSad: 257, sadPer: 'macroblock' }, true],
    [mask('...', 'xxx', '...'), { maxSad: 256, sadPer: 'macroblock' }, false],
    [mask('...', 'xxx', '...'), { maxSad: 257, sadPer: 'macroblock' }, true],
    [mask('...', 'xxx', '...'), { maxSad: 129, sadPer: 'hole' }, true],
    [CENTRE, { maxSad: 64 }, false],
    [CENTRE, { maxSad: 65 }, true],
  ])('takes the best only under a threshold that scales with the border: %#', (loss, changes, expected) => {
    const hole = holeOf(() => 100, loss, [{ shade: () => 104 }]);
    expect(conceal(boundaryMatch, hole, { zero: true, ...changes })).toBe(expected);
    expect(motionsOf(hole)[0] !== undefined).toBe(expected);
  });

  it('accepts the true block in texture if the threshold follows texture, or the match is around the block', () => {
    const stripes = (x) => (x & 1 ? 140 : 100);
    const accepts = (changes) =>
      conceal(boundaryMatch, holeOf(stripes, CENTRE, [{ shade: stripes }]), { zero: true, maxSad: 250, ...changes });
    expect([{}, { texture: 1 }, { match: 'around' }].map(accepts)).toEqual([false, true, true]);
  });
});

describe('scene-change', () => {
  const DISPARITY = { reference: 1, x: 24, y: 0 };

  it('matches disparity vectors where there are only disparity and intra neighbours', () => {
    const hole = stereoHole(noise, moved(6, 0));
    predict(hole, [4, 5], { ...DISPARITY, x: 30 });
    predict(hole, [8], DISPARITY);
    expect(conceal(sceneChange, hole, { maxSad: 250 })).toBe(true);
    expectRestored(hole, DISPARITY);
  });

  it.each([0, 4])('declines beside a temporal neighbour with the vector (%i, 0)', (x) => {
    const hole = stereoHole(noise, moved(6, 0));
    predict(hole, [8], DISPARITY);
    predict(hole, [0], { reference: 0, x, y: 0 });
    expect(conceal(sceneChange, hole)).toBe(false);
  });
});

describe('disparity', () => {
  it("takes a neighbour's disparity vector, even where motion or a search would do better", () => {
    const hole = stereoHole(texture, moved(6, 0));
    predict(hole, [4], { reference: 0, x: 0, y: 0 });
    predict(hole, [5], { reference: 1, x: 60, y: 0 });
    predict(hole, [8], { reference: 1, x: 23, y: 0 });
    conceal(disparity, hole);
    expect(motionsOf(hole)[0]).toEqual({ reference: 1, x: 23, y: 0 });
  });

  it('searches the other view if no received neighbour has one', () => {
    const hole = stereoHole(noise, moved(-10, 2));
    predict(hole, [6], { reference: 1, x: 60, y: 0 });
    hole.scene.picture.macroblocks.state[3] = MacroblockState.concealed;
    expect(conceal(disparity, hole)).toBe(true);
    expectRestored(hole, { reference: 1, x: -40, y: 8 });
  });

  it('declines in a mono stream', () => {
    expect(conceal(disparity, holeOf(texture, CENTRE, [{ shade: texture }]))).toBe(false);
  });
});

describe('motion-copy', () => {
  const ALL_LOST = mask('xxx', 'xxx', 'xxx');

  /** Gives every block of a reference one vector, into the picture at `time`. */
  function moving({ macroblocks }, time, x, y, view = 0) {
    macroblocks.targets.push({ time, view });
    storeMotion(macroblocks, { x: 0, y: 0, width: 48, height: 48 }, { reference: 0, x, y });
  }

  it("carries the previous picture's motion on, scaled to the time that has passed", () => {
    const hole = holeOf(texture, ALL_LOST, [{ shade: moved(2, -2) }]);
    moving(hole.scene.references[0], -6, 16, -16);
    expect(conceal(motionCopy, hole)).toBe(true);
    expectRestored(hole, { reference: 0, x: 8, y: -8 });
  });

  it('goes by the next picture where there is one, and mixes the two by nearness', () => {
    const hole = holeOf(texture, ALL_LOST, [
      { shade: (x, y) => Math.round(moved(2, 0)(x, y)) - 3 },
      { shade: (x, y) => Math.round(moved(-4, 0)(x, y)) + 6, time: 4 },
    ]);
    moving(hole.scene.references[1], -2, 24, 0);
    conceal(motionCopy, hole);
    expectRestored(hole, { reference: 0, x: 8, y: 0 });
    expect(motionsOf(hole, 1)[0]).toEqual({ reference: 1, x: -16, y: 0 });
  });

  it('does not take disparity for motion', () => {
    const hole = holeOf(texture, ALL_LOST, [{ shade: texture }]);
    moving(hole.scene.references[0], -2, 80, 0, 1);
    conceal(motionCopy, hole);
    expectRestored(hole, { reference: 0, x: 0, y: 0 });
  });
});
