import { describe, expect, it } from 'vitest';
import {
  BlockKind,
  MacroblockState,
  Side,
  neighbourKinds,
  neighbourMotions,
  neighbourOf,
  storeMotion,
  validSides,
} from '../src/index.js';
import { ALL_NEIGHBOURS, CENTRE, holeOf, mask, predict } from '../../../tools/testing/scenes.js';

const flat = () => 100;
const stereoHole = (loss = CENTRE) => holeOf(flat, loss, [{ shade: flat }, { shade: flat, time: 0, view: 1 }]);

describe('the twelve neighbours', () => {
  it.each(ALL_NEIGHBOURS)('finds block %i where the paper numbers it', (n) => {
    const hole = stereoHole();
    predict(hole, [n], { reference: 0, x: 3, y: -5 }, { residual: true });
    const motions = [{ reference: 0, x: 3, y: -5 }];
    expect(neighbourOf(hole, n)).toEqual({ kind: BlockKind.motion, received: true, residual: true, motions });
    const intra = { kind: BlockKind.intra, received: true, residual: false, motions: [] };
    for (const other of ALL_NEIGHBOURS.filter((m) => m !== n)) expect(neighbourOf(hole, other)).toEqual(intra);
  });

  it.each([
    ['copy', { reference: 0, x: 0, y: 0 }, false],
    ['motion', { reference: 0, x: 0, y: 0 }, true],
    ['motion', { reference: 0, x: 0, y: 1 }, false],
    ['disparity', { reference: 1, x: 0, y: 0 }, false],
  ] as const)('calls a block %s, given %j and residual %s', (kind, motion, residual) => {
    const hole = stereoHole();
    predict(hole, [9], motion, { residual });
    expect(neighbourKinds(hole.scene.picture, 1, 1)).toBe(BlockKind[kind] | BlockKind.intra);
  });

  it('gives both vectors of a bi-predicted block', () => {
    const hole = stereoHole();
    predict(hole, [6], { reference: 0, x: 1, y: 2 });
    predict(hole, [6], { reference: 1, x: 3, y: 4 }, { list: 1 });
    expect(neighbourOf(hole, 6)?.motions.map(({ x }) => x)).toEqual([1, 3]);
  });

  it('lists each of their vectors once', () => {
    const hole = stereoHole();
    predict(hole, [0, 4, 9], { reference: 0, x: 1, y: 2 });
    predict(hole, [9, 11], { reference: 1, x: 1, y: 2 }, { list: 1 });
    expect(neighbourMotions(hole)).toEqual([0, 1].map((reference) => ({ reference, x: 1, y: 2 })));
  });

  it('takes the vector of the 4x4 block that touches the hole, unless asked for the first', () => {
    const hole = stereoHole();
    predict(hole, [5], { reference: 0, x: 1, y: 0 });
    storeMotion(hole.scene.picture.macroblocks, { x: 16, y: 12, width: 8, height: 4 }, { reference: 0, x: 2, y: 0 });
    expect(neighbourOf(hole, 5)?.motions[0].x).toBe(2);
    expect(neighbourOf(hole, 5, 'first')?.motions[0].x).toBe(1);
  });

  it('has none in a lost macroblock or outside the picture, and counts a concealed one', () => {
    const hole = stereoHole(mask('..', 'xx'));
    expect(ALL_NEIGHBOURS.filter((n) => neighbourOf(hole, n))).toEqual([0, 5, 4]);
    hole.scene.picture.macroblocks.state[2] = MacroblockState.concealed;
    expect(neighbourOf(hole, 7)?.received).toBe(false);
    expect(validSides(hole)).toBe(Side.top | Side.left);
    expect(validSides(hole, 1)).toBe(Side.top);
  });
});
