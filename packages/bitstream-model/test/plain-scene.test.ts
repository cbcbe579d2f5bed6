import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createScene, orderHoles, visiblePlanes } from '../src/index.js';
import { mask, paint, samples, sceneOf } from '../../../tools/testing/scenes.js';

describe('createScene', () => {
  const image = paint(21, 17, (x, y) => x + 10 * y);

  it('grows an image to whole macroblocks by repeating its edge, and shows the original part', () => {
    const scene = createScene({ planes: [image, paint(11, 9, () => 1), paint(11, 9, () => 2)], lost: [0, 0, 0, 1] });
    expect(samples(scene.picture.planes[0], 30, 30, 2)).toEqual([180, 180, 180, 180]);
    expect(visiblePlanes(scene).map(({ width, height }) => [width, height])).toEqual([
      [21, 17],
      [11, 9],
      [11, 9],
    ]);
    expect(samples(visiblePlanes(scene)[0], 4, 0, 17)).toEqual(samples(image, 4, 0, 17));
    expect(scene.type).toBe('I');
  });

  it('dates references a frame apart', () => {
    const scene = createScene({
      planes: [image],
      lost: [1, 1, 1, 1],
      references: [{ planes: [image] }, { planes: [image] }],
    });
    expect(scene.picture.macroblocks.targets).toEqual([
      { time: -2, view: 0 },
      { time: -4, view: 0 },
    ]);
    expect(scene.type).toBe('lost');
  });

  it('names what does not fit', () => {
    const lost = [0, 0, 0, 1];
    expect(() => createScene({ planes: [image], lost: [1] })).toThrow('needs 2x2 entries');
    expect(() => createScene({ planes: [image, image], lost })).toThrow('1 or 3 planes');
    expect(() => createScene({ planes: [image, image, image], lost })).toThrow('plane 1 is 21x17, not 11x9');
    const references = [{ planes: [paint(8, 8, () => 0)] }];
    expect(() => createScene({ planes: [image], lost, references })).toThrow('plane 0 is 8x8, not 21x17');
  });
});

describe('orderHoles', () => {
  const macroblocksOf = (loss) => sceneOf(() => 0, loss).picture.macroblocks;

  it('starts with the best surrounded hole, and counts what it has concealed', () => {
    const macroblocks = macroblocksOf(mask('xx...', 'xx.x.', '.....'));
    expect([...orderHoles(macroblocks)]).toEqual([8, 6, 5, 1, 0]);
    expect([...orderHoles(macroblocks, 'raster')]).toEqual([0, 1, 5, 6, 8]);
  });

  it('always takes a hole with the most support, and each hole once', () => {
    const masks = fc.array(fc.boolean(), { minLength: 20, maxLength: 20 }).filter((lost) => lost.includes(false));
    const property = fc.property(masks, (lost) => {
      const worth = lost.map((isLost) => (isLost ? 0 : 2));
      const at = (x, y) => (x < 0 || x > 4 ? 0 : (worth[5 * y + x] ?? 0));
      const support = (a, x = a % 5, y = Math.floor(a / 5)) =>
        at(x - 1, y) + at(x + 1, y) + at(x, y - 1) + at(x, y + 1);
      for (const address of orderHoles(macroblocksOf({ width: 80, height: 64, lost }))) {
        expect(worth[address]).toBe(0);
        expect(support(address)).toBe(Math.max(...worth.map((w, a) => (w ? 0 : support(a)))));
        worth[address] = 1;
      }
      expect(worth).not.toContain(0);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});
