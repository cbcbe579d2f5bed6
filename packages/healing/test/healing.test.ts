import { NO_REFERENCE, storeMotion } from '@framemend/bitstream-model';
import { describe, expect, it } from 'vitest';
import { landscape, settings } from '../../../tools/testing/scenes.js';
import { heal, hindsight } from '../src/index.js';
import { errorOf, frame, land, panned } from './pictures.js';

const range = (first, end) => Array.from({ length: end - first }, (_, n) => first + n);
const bytesOf = ({ planes }) => planes.map(({ data }) => [...data]);
const correct = (stretch, changes) => hindsight.correct(stretch, settings(hindsight, changes));
const inMiddle = (mbX, mbY) => mbX >= 1 && mbX < 9 && mbY >= 1 && mbY < 5;

describe('hindsight', () => {
  /** A stain lies on the land, and moves with it as an error does. */
  const stained = (n) => (x, y) => panned(n, 1.5)(x, y) + (Math.hypot(x + 1.5 * n - 90, y - 48) < 26 ? 60 : 0);
  const chain = () =>
    range(1, 13).map((n) => frame(n, 'P', stained(n), { motion: [1.5, 0], damaged: inMiddle, error: 1500 }));
  const before = () => frame(0, 'I', land);

  it('carries what an intra picture reveals back along the vectors, in every plane', () => {
    const pictures = chain();
    const errors = (n) => [0, 1].map((plane) => errorOf(pictures[n - 1], panned(n, 1.5), plane));
    const was = errors(1);
    expect(correct({ before: before(), pictures, after: [frame(13, 'I', panned(13, 1.5))] })).toHaveLength(12);
    for (const n of [1, 6, 12]) errors(n).forEach((error, plane) => expect(error).toBeLessThan(0.4 * was[plane]));
  });

  it('changes no undamaged macroblock and no witness', () => {
    const stretch = {
      before: before(),
      pictures: chain().slice(0, 8),
      after: [...chain().slice(8), frame(13, 'I', panned(13, 1.5))],
    };
    const outside = ({ planes: [{ data }] }) =>
      data.filter((_, at) => !inMiddle((at % 160) >> 4, Math.floor(at / 160) >> 4));
    const snapshot = () => [stretch.pictures.map(outside), [stretch.before, ...stretch.after].map(bytesOf)];
    const was = snapshot();
    expect(correct(stretch)).toHaveLength(8);
    expect(snapshot()).toEqual(was);
  });

  it('takes nothing from another scene', () => {
    const pictures = chain();
    expect(correct({ before: before(), pictures, after: [frame(13, 'I', landscape(2))] })).toEqual([]);
    expect(pictures.map(bytesOf)).toEqual(chain().map(bytesOf));
  });

  it('gives a B picture the corrections of both its references', () => {
    const pictures = chain().slice(9);
    const { macroblocks } = pictures[1];
    Object.assign(pictures[1], { type: 'B' });
    macroblocks.targets.push({ time: 24, view: 0 });
    storeMotion(macroblocks, { x: 0, y: 0, width: 160, height: 96 }, { reference: 1, x: -6, y: 0 }, 1);
    pictures[2].macroblocks.targets[0] = { time: 20, view: 0 };
    pictures[2].macroblocks.vectors[0].forEach((value, at, vectors) => (vectors[at] = 2 * value));
    const was = errorOf(pictures[1], panned(11, 1.5));
    correct({ pictures, after: [frame(13, 'I', panned(13, 1.5))] });
    expect(errorOf(pictures[1], panned(11, 1.5))).toBeLessThan(0.4 * was);
  });

  describe('across a gap', () => {
    const gap = () => ({
      before: frame(0, 'P', land, { motion: [2, 1] }),
      pictures: range(1, 8).map((n) => frame(n, 'lost', land, { motion: [0, 0], error: 600 })),
      after: [frame(8, 'I', panned(8, 2, 1))],
    });
    const crossFade = frame(4, 'P', (x, y) => (land(x, y) + panned(8, 2, 1)(x, y)) / 2);

    it('follows the motion, which a cross-fade does not', () => {
      const stretch = gap();
      correct(stretch);
      expect(errorOf(stretch.pictures[3], panned(4, 2, 1))).toBeLessThan(0.8 * errorOf(crossFade, panned(4, 2, 1)));
    });

    it('waits while the far side is unknown, and can be told not to', () => {
      expect(correct({ ...gap(), after: [] })).toEqual([]);
      expect(correct(gap(), { gaps: false })).toEqual([]);
    });

    it('does not depend on what was corrected before', () => {
      const [first, second] = [gap(), gap()];
      correct(first);
      correct({ before: before(), pictures: chain(), after: [frame(13, 'I', panned(13, 1.5))] });
      correct(second);
      expect(second.pictures.map(bytesOf)).toEqual(first.pictures.map(bytesOf));
    });
  });
});

describe('heal', () => {
  const inPool = (mbX, mbY) => mbX >= 3 && mbX < 7 && mbY >= 2 && mbY < 4;

  /** Intra macroblocks whose neighbours were wrong have come out too bright. */
  function pooled(error) {
    const picture = frame(2, 'P', (x, y) => land(x, y) + (inPool(x >> 4, y >> 4) ? 45 : 0), {
      motion: [0, 0],
      damaged: inPool,
      error,
    });
    storeMotion(picture.macroblocks, { x: 48, y: 32, width: 64, height: 32 }, { reference: NO_REFERENCE, x: 0, y: 0 });
    return { picture, type: 'P', references: [1, 0].map((n) => frame(n, 'P', land, { motion: [0, 0] })), upcoming: [] };
  }

  it('drains a pool of wrong brightness', () => {
    const scene = pooled(1500);
    const was = errorOf(scene.picture, land);
    expect(heal.heal(scene, settings(heal))).toBe(true);
    expect(errorOf(scene.picture, land)).toBeLessThan(0.6 * was);
  });

  it('believes the same blocks where their neighbours were nearly right', () => {
    const scene = pooled(1);
    expect(heal.heal(scene, settings(heal))).toBe(false);
    expect(bytesOf(scene.picture)).toEqual(bytesOf(pooled(1).picture));
  });
});
