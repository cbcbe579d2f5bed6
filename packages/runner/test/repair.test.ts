import { InputError, MacroblockState, validSides } from '@framemend/bitstream-model';
import { fillFromBorders } from '@framemend/kernels';
import { createRegistry } from '@framemend/registry';
import { describe, expect, it } from 'vitest';
import { repair, repairedMacroblocks } from '../src/index.js';
import { CENTRE, holeOf, mask, motionsOf, samples, sceneOf, worstError } from '../../../tools/testing/scenes.js';

const ramp = (x, y) => 20 + x + 2 * y;
const strategy = (name, conceal) => ({ name, summary: '', parameters: {}, conceal });
const plugin = (kind, name, run) => ({ kind, name, summary: '', parameters: {}, classify: run, filter: run });
const fill = (hole, planes = [0, 1, 2]) => planes.every((plane) => !fillFromBorders(hole, plane, validSides(hole)));
const run = (scene, config, ...plugins) => repair(scene, createRegistry(...plugins).parse(config).right);
const runOne = (conceal) => run(sceneOf(ramp), { default: [{ use: 'mine' }] }, strategy('mine', conceal));

describe('repair', () => {
  it("tries the steps of each hole's class in turn, and records which one filled it", () => {
    const scene = sceneOf(ramp, mask('xx.x', '....'));
    const config = { copy: [{ use: 'never' }, { use: 'b', pictures: ['P'] }, { use: 'a' }], intra: [{ use: 'b' }] };
    const byColumn = plugin('classifier', 'by-column', ({ mbX }) => (mbX < 2 ? 'copy' : 'intra'));
    const done = run(
      scene,
      config,
      strategy('never', () => false),
      strategy('a', (hole) => fill(hole)),
      strategy('b', (hole) => fill(hole)),
      byColumn,
    );
    expect(repairedMacroblocks(done)).toEqual([
      { address: 0, class: 'copy', strategy: 'a' },
      { address: 1, class: 'copy', strategy: 'a' },
      { address: 3, class: 'intra', strategy: 'b' },
    ]);
    expect([...done.addresses]).toEqual([1, 3, 0]);
    expect([...scene.picture.macroblocks.state]).toEqual([2, 2, 1, 2, 1, 1, 1, 1]);
  });

  it('lets a concealed macroblock count as valid for the next, and touches no received one', () => {
    const scene = sceneOf(ramp, mask('.xx'));
    const before = samples(scene.picture.planes[0], 0, 0, 16);
    run(
      scene,
      { default: [{ use: 'a' }] },
      strategy('a', (hole) => fill(hole)),
    );
    expect(samples(scene.picture.planes[0], 47, 3, 1)).toEqual([ramp(15, 3)]);
    expect(samples(scene.picture.planes[0], 0, 0, 16)).toEqual(before);
  });

  it('filters only what marked steps concealed, after every hole is filled', () => {
    const filtered = [];
    const spy = plugin('filter', 'spy', ({ scene, mbX }) => {
      filtered.push([mbX, scene.picture.macroblocks.state.includes(MacroblockState.lost)]);
    });
    const config = {
      filter: { use: 'spy' },
      order: 'raster',
      default: [{ use: 'first', filtered: true }, { use: 'any' }],
    };
    const first = strategy('first', (hole) => hole.mbX === 0 && fill(hole));
    run(
      sceneOf(ramp, mask('x.x')),
      config,
      first,
      strategy('any', (hole) => fill(hole)),
      spy,
    );
    expect(filtered).toEqual([[0, false]]);
  });

  it('lets a strategy solve the whole picture when it is asked for the first hole', () => {
    const scene = sceneOf(ramp, mask('xx', 'xx'));
    const atOnce = strategy('at-once', ({ mbX, mbY }) => {
      if (mbX + mbY === 0) for (const { data } of scene.picture.planes) data.fill(77);
      return true;
    });
    const done = repairedMacroblocks(run(scene, { lostPicture: [{ use: 'at-once' }] }, atOnce));
    expect(done).toEqual([0, 1, 2, 3].map((address) => ({ address, class: 'lostPicture', strategy: 'at-once' })));
    expect(new Set(scene.picture.planes[0].data)).toEqual(new Set([77]));
  });
});

describe('the last resort', () => {
  it('repeats the previous picture', () => {
    const hole = holeOf(() => 9, CENTRE, [{ shade: ramp }]);
    expect(run(hole.scene, { default: [] }).strategyNames).toEqual(['last-resort']);
    expect([0, 1, 2].map((plane) => worstError(hole, ramp, plane))).toEqual([0, 0, 0]);
    expect(motionsOf(hole)).toEqual(Array(4).fill({ reference: 0, x: 0, y: 0 }));
  });

  it('spreads the borders if there is no other picture, and paints grey if there are none', () => {
    const hole = holeOf(ramp);
    run(hole.scene, { default: [] });
    expect(worstError(hole, ramp)).toBe(0);
    const blank = holeOf(ramp, mask('xx', 'xx'));
    run(blank.scene, { default: [] });
    expect(worstError(blank, () => 128)).toBe(0);
  });
});

describe('a faulty plug-in is named', () => {
  it('if it throws', () => {
    const attempt = () => runOne(() => JSON.parse('{'));
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow('strategy "mine", at macroblock (1, 1), threw: ');
  });

  it('if it leaves a plane unfilled', () => {
    expect(() => runOne(() => true)).toThrow('"mine", at macroblock (1, 1), left its hole unfilled in plane Y');
    expect(() => runOne((hole) => fill(hole, [0, 1]))).toThrow('unfilled in plane V');
  });

  it('if it misses the last row', () => {
    const nearly = (hole) => {
      for (let y = 16; y < 31; y++) hole.scene.picture.planes[0].data.fill(5, 48 * y + 16, 48 * y + 32);
      return fill(hole, [1, 2]);
    };
    expect(() => runOne(nearly)).toThrow('unfilled in plane Y');
  });

  it('if it does not say whether it filled the hole', () => {
    expect(() => runOne((hole) => void fill(hole))).toThrow('returned undefined, not true or false');
  });

  it('if it makes up a class', () => {
    const attempt = () =>
      run(
        sceneOf(ramp),
        { default: [] },
        plugin('classifier', 'odd', () => 'sky'),
      );
    expect(attempt).toThrow('classifier "odd", at macroblock (1, 1), returned sky, not one of intra, copy');
  });
});
