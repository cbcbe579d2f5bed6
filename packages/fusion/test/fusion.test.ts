import { MacroblockState, createScene, motionAt, storeMotion } from '@framemend/bitstream-model';
import { applyStrategy } from '@framemend/registry';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mask, paint, settings } from '../../../tools/testing/scenes.js';
import { extrapolation, fusion } from '../src/index.js';
import { EVERYTHING, ROW, build, coded, errorOf, landscape, shifted } from './scenes.js';

const land = landscape();
const at = (time, view = 0) => ({ time, view });
const bytesOf = ({ picture }) => picture.planes.map(({ data }) => [...data]);

/** Root mean square errors. The landscape, out of place by a few samples, has one of about 25. */
const FOUND = 4;
/** With nothing received to check it against, a prediction is softened and hedged with others. */
const HEDGED = 8;
const MISSED = 16;

/** The part that `off` switches off is what finds the hole's content. */
function expectFoundOnlyWith(off, makeScene) {
  expect(errorOf(fusion, makeScene(), land)).toBeLessThan(makeScene().type === 'lost' ? HEDGED : FOUND);
  expect(errorOf(fusion, makeScene(), land, off)).toBeGreaterThan(MISSED);
}

function expectBetterWith(off, makeScene) {
  expect(errorOf(fusion, makeScene(), land)).toBeLessThan(0.7 * errorOf(fusion, makeScene(), land, off));
}

describe('a lost row', () => {
  const panned = (rest) => build(land, ROW, [{ shade: shifted(land, 4, -2) }], rest);

  it('is found by matching its sides, when no neighbour has a vector', () => {
    expectFoundOnlyWith({ search: false }, panned);
  });

  it('gets its chroma, and its vector for later pictures', () => {
    const scene = panned();
    expect(errorOf(fusion, scene, land, {}, 1)).toBeLessThan(1);
    expect(motionAt(scene.picture.macroblocks, 40, 40)).toEqual({ reference: 0, x: 16, y: -8 });
  });

  it('stays as it was in a still scene', () => {
    expect(errorOf(fusion, build(land, ROW, [{ shade: land }]), land)).toBeLessThan(0.5);
  });

  it('keeps a mark that both references have, although the plain ground around it claims to move', () => {
    const marked = (x, y) => (y >= 34 && y < 46 ? land(x, y) : 90);
    const scene = build(marked, ROW, [{ shade: marked }, { shade: marked, time: 2 }], { type: 'B' });
    for (const y of [0, 48])
      storeMotion(scene.picture.macroblocks, { x: 0, y, width: 96, height: 32 }, { reference: 0, x: 28, y: 0 });
    expect(errorOf(fusion, scene, marked)).toBeLessThan(1.5);
  });

  it('follows a change of brightness', () => {
    const scene = () => build(land, ROW, [{ shade: (x, y) => land(x, y) + 14 }]);
    expectBetterWith({ finish: false }, scene);
  });

  it('takes each half from its own side, where two motions meet', () => {
    const before = (x, y) => (y < 40 ? land(x - 3, y) : land(x + 3, y));
    const [blended, single] = [true, false].map((blend) =>
      errorOf(fusion, build(land, ROW, [{ shade: before }]), land, { blend }),
    );
    expect(blended).toBeLessThan(0.7 * single);
  });

  it('comes from the next picture if the last shows something else', () => {
    const references = [{ shade: landscape(2) }, { shade: shifted(land, 1, 0), time: 2 }];
    const errorWith = (changes) => errorOf(fusion, build(land, ROW, references), land, changes);
    const without = errorWith({ secondReference: false });
    expect(errorWith({ blend: false })).toBeLessThan(0.5 * without);
    // The blend still hedges with the last picture, which it seldom finds so wrong.
    expect(errorWith({})).toBeLessThan(0.8 * without);
  });

  it('is concealed in an I picture, unless the scene was cut', () => {
    expect(errorOf(fusion, panned({ type: 'I' }), land)).toBeLessThan(FOUND);
    const twoRows = mask('......', 'xxxxxx', '......', 'xxxxxx', '......');
    expect(applyStrategy(fusion, build(land, twoRows, [{ shade: landscape(2) }], { type: 'I' }))).toBe(12);
  });

  it('is not taken for a scene cut if the reference is merely noisy', () => {
    const noisy = (x, y) => land(x, y) + 20 * Math.sin(x * x + 3 * y * y);
    expect(applyStrategy(fusion, build(land, ROW, [{ shade: noisy }], { type: 'I' }), { minRecognised: 0.5 })).toBe(0);
  });

  it('takes a field from the last one of its own parity', () => {
    const scene = build(land, ROW, [
      { shade: landscape(2), time: -1 },
      { shade: land, time: -2 },
    ]);
    Object.assign(scene.picture, { field: 'top' });
    scene.references.forEach((reference, index) => Object.assign(reference, { field: index ? 'top' : 'bottom' }));
    expect(errorOf(fusion, scene, land)).toBeLessThan(1);
    expect(motionAt(scene.picture.macroblocks, 40, 40)).toEqual({ reference: 1, x: 0, y: 0 });
  });

  it('is declined if there is no reference', () => {
    expect(applyStrategy(fusion, build(land, ROW))).toBe(6);
  });
});

describe('a lost picture', () => {
  const shade = shifted(land, 5, 2);

  it('continues the motion of the one before', () => {
    expectFoundOnlyWith({ pastMotion: false }, () =>
      build(land, EVERYTHING, [{ shade, macroblocks: coded([at(-4), 5, 2]) }]),
    );
  });

  it('moves as the one after does', () => {
    const upcoming = [{ ...at(2), macroblocks: coded([at(0), 5, 2]) }];
    expectFoundOnlyWith({ lookahead: false }, () => build(land, EVERYTHING, [{ shade }], { upcoming }));
  });

  it('is placed by a B picture that predicts from it, however the motion changes', () => {
    const upcoming = [{ ...at(-2), macroblocks: coded([at(-4), -1, 2], [at(0), -6, 0]) }];
    expectFoundOnlyWith({ lookahead: false }, () => build(land, EVERYTHING, [{ shade, time: -4 }], { upcoming }));
  });
});

describe('stereo', () => {
  /** The other camera sits lower and to the side, and its pictures are darker. */
  const fromOtherCamera = (shade) => (x, y) => shade(x - 9, y - 2) - 8;
  const before = shifted(land, -4, 3);

  it("carries the other view's motion across", () => {
    const references = [
      { shade: before },
      { shade: fromOtherCamera(land), ...at(0, 1) },
      { shade: fromOtherCamera(before), ...at(-2, 1) },
    ];
    expectFoundOnlyWith({ otherView: false }, () => build(land, EVERYTHING, references));
  });

  it('finds the other view in alternate frames', () => {
    const references = [fromOtherCamera(land), before, fromOtherCamera(before)].map((shade) => ({ shade }));
    expectFoundOnlyWith({ otherView: false }, () => build(land, EVERYTHING, references, { packing: 'frames' }));
  });

  it.each([
    ['tb', 128, 192, (shade) => (x, y) => (y < 96 ? shade(x, y) : fromOtherCamera(shade)(x, y - 96))],
    ['sbs', 256, 96, (shade) => (x, y) => (x < 128 ? shade(x, y) : fromOtherCamera(shade)(x - 128, y))],
  ])('finds the other view in a picture packed %s', (packing, width, height, pack) => {
    const lost = Array.from(
      { length: (width * height) / 256 },
      (_, mb) => mb % (width / 16) < 8 && mb < 6 * (width / 16),
    );
    const [now, earlier] = [land, before].map((shade) => ({ planes: [paint(width, height, pack(shade))] }));
    const [withOther, without] = [true, false].map((otherView) => {
      const scene = { ...createScene({ ...now, lost, references: [earlier] }), packing };
      applyStrategy(fusion, scene, { otherView });
      const row = scene.picture.planes[0].data.subarray(40 * width + 24, 40 * width + 88);
      return Math.hypot(...[...row].map((sample, x) => sample - land(x + 24, 40))) / 8;
    });
    expect(withOther).toBeLessThan(without / 2);
  });
});

describe('extrapolation', () => {
  const HOLES = mask('......', '......', '.x..x.', '......', '......');

  it('continues a slanted edge', () => {
    const edge = (x, y) => 120 + 70 * Math.tanh((y - 0.4 * x - 30) / 1.5);
    expect(errorOf(extrapolation, build(edge, HOLES), edge)).toBeLessThan(3);
    expect(errorOf(extrapolation, build(edge, HOLES), edge, { waves: 0, directions: 0 })).toBeGreaterThan(8);
  });

  it('continues a weave, which has no one direction', () => {
    const weave = (x, y) => 128 + 40 * Math.sin(0.6 * x) + 40 * Math.sin(0.8 * y);
    const [fitted, directional] = [{}, { waves: 0 }].map((changes) =>
      errorOf(extrapolation, build(weave, HOLES), weave, changes),
    );
    expect(fitted).toBeLessThan(0.7 * directional);
  });

  it('fills a deep hole with the colour around it, and declines a picture of which nothing is known', () => {
    const deep = mask('......', 'xxxxxx', 'xxxxxx', 'xxxxxx', 'xxxxxx');
    for (const plane of [0, 1])
      expect(
        errorOf(
          extrapolation,
          build(() => 77, deep),
          () => 77,
          {},
          plane,
        ),
      ).toBe(0);
    expect(applyStrategy(extrapolation, build(land, EVERYTHING))).toBe(30);
  });
});

describe.each([fusion, extrapolation])('$name', (strategy) => {
  const references = [{ shade: shifted(land, 2, 1) }, { shade: land, ...at(0, 1) }, { shade: land, ...at(-2, 1) }];

  it('depends neither on what lay in the holes nor on what it concealed before', () => {
    const masks = fc.array(fc.boolean(), { minLength: 30, maxLength: 30 });
    const property = fc.property(masks, fc.subarray(references, { minLength: 1 }), (lost, some) => {
      const [first, second] = [0, 255].map((noise) => {
        applyStrategy(
          fusion,
          build(landscape(noise + 2), noise ? ROW : EVERYTHING, references.slice(0, noise ? 3 : 1)),
        );
        const scene = build(land, { lost }, some, { noise });
        applyStrategy(strategy, scene);
        return bytesOf(scene);
      });
      expect(first).toEqual(second);
    });
    fc.assert(property, { seed: 5, numRuns: 12 });
  });

  it('fills only the hole that it is asked for, even if two scenes take turns', () => {
    const scenes = [land, landscape(2)].map((shade) => build(shade, ROW, [{ shade }]));
    const defaults = settings(strategy);
    for (const mbX of [0, 1]) {
      for (const scene of scenes) {
        expect(strategy.conceal({ scene, mbX, mbY: 2 }, defaults)).toBe(true);
        scene.picture.macroblocks.state[12 + mbX] = MacroblockState.concealed;
      }
    }
    const row = scenes[0].picture.planes[0].data.subarray(32 * 96, 33 * 96);
    expect(Math.abs(row[24] - land(24, 32))).toBeLessThan(15);
    expect([...row.subarray(32)]).toEqual(Array(64).fill(0));
  });
});
