import path from 'node:path';
import { MacroblockState } from '@framemend/bitstream-model';
import { configSchema } from '@framemend/registry';
import { repair, repairedMacroblocks } from '@framemend/runner';
import Ajv from 'ajv';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { root } from '../../../tools/testing/environment.js';
import {
  ALL_NEIGHBOURS,
  CENTRE,
  holeOf,
  mask,
  motionsOf,
  moved,
  predict,
  sceneOf,
  texture,
  worstError,
} from '../../../tools/testing/scenes.js';
import { builtIns } from '../src/built-ins.js';
import { presets } from '../src/presets/index.js';

const schema = configSchema(builtIns);
const matchesSchema = new Ajv().compile(schema);
const run = (name, scene) => repairedMacroblocks(repair(scene, builtIns.configure(presets[name]).right));

it('publishes the current schema of configs (npm run schemas rewrites it)', async () => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    path.join(root, 'schemas/config.schema.json'),
  );
});

describe.each(Object.keys(presets))('the preset %s', (name) => {
  it('is nothing but a config', () => {
    const json = JSON.parse(JSON.stringify(presets[name]));
    expect(json).toEqual(presets[name]);
    expect(builtIns.parse(json).left).toBeUndefined();
    expect(matchesSchema(json)).toBe(true);
  });

  it('fills any holes by its own strategies, if there is anything to fill them from', () => {
    const masks = fc.array(fc.boolean(), { minLength: 6, maxLength: 6 });
    const earlier = { shade: moved(1, 0) };
    const references = fc.subarray([
      earlier,
      { shade: moved(-1, 0), time: 2 },
      { shade: moved(5, 0), time: 0, view: 1 },
    ]);
    const property = fc.property(masks, references, (lost, others) => {
      fc.pre(lost.includes(false) || others.includes(earlier));
      const scene = sceneOf(texture, { width: 48, height: 32, lost }, others);
      const done = run(name, scene);
      expect(done.map(({ address }) => address)).toEqual(lost.flatMap((isLost, at) => (isLost ? [at] : [])));
      expect(done.filter(({ strategy }) => strategy === 'last-resort')).toEqual([]);
      expect(scene.picture.macroblocks.state).not.toContain(MacroblockState.lost);
    });
    fc.assert(property, { seed: 2, numRuns: 15, examples: [[Array(6).fill(true), [earlier]]] });
  });

  it('comes close to a smooth picture that stands still', () => {
    const ramp = (x, y) => 20 + x + 2 * y;
    const hole = holeOf(ramp, CENTRE, [{ shade: ramp }]);
    run(name, hole.scene);
    expect(worstError(hole, ramp)).toBeLessThanOrEqual(4);
  });
});

describe('motion-class', () => {
  const STILL = { reference: 0, x: 0, y: 0 };
  const MOTION = { reference: 0, x: 8, y: 0 };
  const DISPARITY = { reference: 1, x: 24, y: 0 };
  const off = ({ reference, x, y }) => ({ reference, x: x + 20, y: y + 28 });
  const references = [{ shade: moved(2, 0) }, { shade: moved(6, 0), time: 0, view: 1 }];

  it.each([
    ['intra', 'bilinear', () => 90, []],
    ['intra', 'minimum-span', texture, []],
    ['copy', 'copy', texture, [STILL]],
    ['staticBackground', 'boundary-match', texture, [STILL, MOTION]],
    ['staticBackground', 'subblocks', texture, [STILL, off(MOTION)]],
    ['dynamicForeground', 'scene-change', texture, [DISPARITY]],
    ['dynamicForeground', 'subblocks', texture, [off(DISPARITY)]],
    ['dynamicForeground', 'boundary-match', texture, [MOTION, off(DISPARITY)]],
    ['dynamicForeground', 'subblocks', texture, [off(MOTION), off(DISPARITY)]],
  ])('gives a hole of the class %s to %s: %#', (className, strategy, shade, vectors) => {
    const hole = holeOf(shade, CENTRE, references);
    vectors.forEach((vector, n) => predict(hole, [4 + n], vector));
    expect(run('motion-class', hole.scene)).toEqual([{ address: 4, class: className, strategy }]);
  });

  it.each([
    ['leaves static background as it is', MOTION, 3],
    ['filters the borders of dynamic foreground', DISPARITY, 'less'],
  ])('%s', (_, vector, cornerError) => {
    const hole = holeOf(
      () => 100,
      CENTRE,
      references.map((reference) => ({ ...reference, shade: () => 103 })),
    );
    predict(hole, [4], MOTION);
    predict(hole, [5], vector);
    run('motion-class', hole.scene);
    const error = hole.scene.picture.planes[0].data[16 * 48 + 16] - 100;
    expect(error < 3 ? 'less' : error).toBe(cornerError);
  });

  it('hands a recovered vector on to a hole that has no received inter neighbour', () => {
    const hole = holeOf(texture, mask('.....', '.xxx.', '.....'), references);
    predict(hole, [6, 7], MOTION);
    predict(hole, [4, 5], MOTION);
    run('motion-class', hole.scene);
    expect(motionsOf({ ...hole, mbX: 2 })[0]).toEqual(MOTION);
  });

  it('takes sobel-adt for the intra class when both papers are joined', () => {
    expect(run('motion-class-adt', sceneOf(texture))).toEqual([{ address: 4, class: 'intra', strategy: 'sobel-adt' }]);
  });
});

describe('bma', () => {
  it("follows the neighbours' motion in a P picture", () => {
    const hole = holeOf(texture, CENTRE, [{ shade: moved(2, -4) }]);
    predict(hole, ALL_NEIGHBOURS, { reference: 0, x: 8, y: -16 });
    run('bma', hole.scene);
    expect(worstError(hole, texture)).toBe(0);
  });

  it('averages in an I picture, as far as a received macroblock is near', () => {
    const done = run('bma', sceneOf(texture, mask('.', 'x', '.', 'x', 'x'), [{ shade: texture }], 'I'));
    expect(done.map(({ strategy }) => strategy)).toEqual(['wavg', 'wavg', 'boundary-match']);
  });
});
