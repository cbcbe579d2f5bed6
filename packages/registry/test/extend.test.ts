import { repair } from '@framemend/runner';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { sceneOf } from '../../../tools/testing/scenes.js';
import { configSchema } from '../src/index.js';
import { byTexture, registry as plain } from './plugins.js';

const preset = {
  description: 'A preset',
  filter: { use: 'soften' },
  intra: [{ use: 'blur', filtered: true }],
  lostPicture: [{ use: 'grey' }],
  default: [{ use: 'grey' }],
};
const registry = plain.withPresets({ preset }).with(byTexture);
const matchesSchema = new Ajv().compile(configSchema(registry));
const { filter, intra, lostPicture, default: fallback } = preset;
const classifier = { use: 'by-texture' };

describe('extend', () => {
  it.each([
    [
      { extend: 'preset', lostPicture: [] },
      { filter, intra, lostPicture: [], default: fallback },
    ],
    [
      { extend: 'blur', order: 'raster' },
      { default: [{ use: 'blur' }], order: 'raster' },
    ],
    [
      { extend: { extend: 'preset', copy: [] }, filter: null },
      { intra: [{ use: 'blur' }], copy: [], lostPicture, default: fallback },
    ],
    [
      { extend: 'preset', classifier, edge: intra },
      { classifier, filter, edge: intra, lostPicture, default: fallback },
    ],
  ])('takes over what is left out and still has a use: %j', (config, flat) => {
    expect(registry.resolve(config).right).toEqual(flat);
    expect(registry.parse(config).right.warnings).toEqual([]);
    expect(matchesSchema(config)).toBe(true);
  });

  it.each([
    ['presett', 'extend: there is no preset or strategy "presett"; choose from preset, a, b, grey, blur'],
    ['base.json', 'extend: base.json is a file; in Node, loadPipelines of framemend/node reads those'],
    [['preset'], 'extend: expected the name of a preset or a file, not a list'],
    [{ version: 2 }, 'extend: version: this release reads configs of version 1, not 2'],
    ['a', 'configs extend one another in a circle: a extends b extends a'],
  ])('is refused: %j', (extend, message) => {
    const circular = registry.withPresets({ a: { extend: 'b' }, b: { extend: 'a' } });
    expect(circular.parse({ extend }).left.message).toBe(message);
  });
});

it.each([
  [{ filter, default: fallback }, 'the filter "soften" never runs'],
  [{ intra }, 'the step "blur" has "filtered": true, but there is no "filter"'],
  [{ classifier, flat: [], edge: [], lostPicture, default: fallback }, '"default" is never used'],
])('a part without effect gets a warning: %j', (config, warning) => {
  expect(registry.parse(config).right.warnings).toEqual([expect.stringContaining(warning)]);
});

describe("a classifier's own classes", () => {
  it.each([
    [{ edge: [] }, 'edge: this is a class of the classifier "by-texture", which the config does not use'],
    [{ classifier, intra: [] }, 'intra: this is a class of the classifier "still"'],
    [{ classifier, edges: [] }, 'a config has no key "edges"; choose from flat, edge, lostPicture, default'],
  ])('are the only ones that its config may name: %j', (config, message) => {
    expect(registry.parse(config).left.message).toContain(message);
  });

  it.each([[[]], ['flat'], [['order']], [['constructor']], [['a.b']], [[7]]])('cannot be %j', (classes) => {
    expect(() => plain.with({ ...byTexture, classes })).toThrow(/plug-in "by-texture": .*class/);
  });

  it('are the only ones that it may return', () => {
    const pipelines = plain.with({ ...byTexture, classify: () => 'intra' }).parse({ classifier, default: [] }).right;
    expect(() =>
      repair(
        sceneOf(() => 0),
        pipelines,
      ),
    ).toThrow('returned intra, not one of flat, edge, lostPicture');
  });
});
