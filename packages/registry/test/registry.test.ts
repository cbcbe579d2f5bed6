import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { applyStrategy, configSchema, createRegistry } from '../src/index.js';
import { holeOf, sceneOf } from '../../../tools/testing/scenes.js';
import { base, blur, calls, grey, registry } from './plugins.js';

const hole = holeOf(() => 0);
const matchesSchema = new Ajv().compile(configSchema(registry));

describe('a config', () => {
  it('binds each plug-in to its settings, with defaults for the rest', () => {
    const config = { filter: { use: 'soften' }, intra: [{ use: 'blur', radius: 4, filtered: true, pictures: ['I'] }] };
    const pipelines = registry.parse(config).right;
    pipelines.steps.intra[0].run(hole);
    pipelines.filter.run(hole);
    expect(calls.slice(-2)).toEqual([{ radius: 4, shape: 'box', twice: false }, { amount: 0.5 }]);
    expect(pipelines.steps.intra[0]).toMatchObject({ name: 'blur', filtered: true, pictures: ['I'] });
    expect(pipelines).toMatchObject({ order: 'most-surrounded', classifier: { name: 'still' } });
    expect(matchesSchema(config)).toBe(true);
  });

  it('gives the default pipeline to the classes that it does not name', () => {
    const { steps } = registry.configure({ default: [{ use: 'grey' }], copy: [], intra: [{ use: 'blur' }] }).right;
    const names = Object.entries(steps).map(([name, list]) => [name, list.map((step) => step.name).join()]);
    const expected = {
      intra: 'blur',
      copy: '',
      staticBackground: 'grey',
      dynamicForeground: 'grey',
      lostPicture: 'grey',
    };
    expect(Object.fromEntries(names)).toEqual(expected);
  });

  it('classes by picture type where the registry has no classifier', () => {
    const { classifier } = createRegistry(grey).configure({ default: [] }).right;
    expect(classifier.run(hole)).toBe('intra');
    expect(classifier.run({ ...hole, scene: { ...hole.scene, type: 'P' } })).toBe('staticBackground');
  });

  it.each([
    [
      { intra: [{ use: 'grey' }, { use: 'blurr' }] },
      'intra[1].use: there is no strategy "blurr"; choose from grey, blur',
    ],
    [{ intra: [{ radius: 1 }] }, 'intra[0].use: a strategy must be named here; choose from grey, blur'],
    [{ copy: [{ use: 'blur', size: 1 }] }, 'copy[0]: blur has no parameter "size"; choose from radius, shape, twice'],
    [{ copy: [{ use: 'grey', toString: 1 }] }, 'copy[0]: grey has no parameter "toString"; there are none'],
    [{ copy: [{ use: 'blur', radius: 5 }] }, 'copy[0].radius: expected an integer from 1 to 4, not 5'],
    [{ copy: [{ use: 'blur', radius: 1.5 }] }, 'copy[0].radius: expected an integer from 1 to 4, not 1.5'],
    [{ copy: [{ use: 'blur', radius: null }] }, 'copy[0].radius: expected an integer from 1 to 4, not null'],
    [{ copy: [{ use: 'blur', shape: 'star' }] }, 'copy[0].shape: expected one of box, disc, not "star"'],
    [{ copy: [{ use: 'blur', twice: 'yes' }] }, 'copy[0].twice: expected true or false, not "yes"'],
    [{ copy: [{ use: 'grey', pictures: ['X'] }] }, 'copy[0].pictures[0]: expected one of I, P, B, lost, not "X"'],
    [{ copy: ['grey'] }, 'copy[0]: expected an object like {"use": NAME}, not "grey"'],
    [{ default: { use: 'grey' } }, 'default: expected a list in [ ], not an object'],
    [{ default: [], order: 'random' }, 'order: expected one of most-surrounded, raster, not "random"'],
    [{ default: [], classifier: { use: 'grey' } }, 'classifier.use: there is no classifier "grey"; choose from still'],
    [{ default: [], filter: { use: 'soften', amount: -1 } }, 'filter.amount: expected a number of 0 or more, not -1'],
    [{ default: [], description: 1 }, 'description: expected text, not 1'],
    [{ version: 2, news: [] }, 'version: this release reads configs of version 1, not 2'],
    [{ inter: [] }, 'a config has no key "inter"; choose from intra, copy, staticBackground'],
    [{}, 'the config has no pipeline; choose from default, intra'],
    [[], 'a config is an object'],
  ])('is refused, by the schema too: %j', (config, message) => {
    expect(registry.parse(config).left.message).toContain(message);
    expect(matchesSchema(config)).toBe(false);
  });
});

describe('a registry', () => {
  it('is not changed by adding to it, and lists what it holds', () => {
    expect(base.list().map(({ kind, name }) => [kind, name].join(' '))).toEqual([
      'strategy grey',
      'classifier still',
      'filter soften',
    ]);
    expect(registry.list()[3].parameters[0]).toMatchObject({
      name: 'radius',
      default: 2,
      values: 'an integer from 1 to 4',
    });
  });

  it.each([
    [grey, 'there is already a strategy called "grey"'],
    [undefined, 'a plug-in must be an object with a name'],
    [{ ...blur, conceal: undefined }, 'plug-in "blur": it needs a function "conceal"'],
    [{ ...blur, kind: 'painter' }, 'its kind must be'],
    [{ ...blur, parameters: undefined }, 'it needs "parameters"'],
    [{ ...blur, parameters: { radius: 3 } }, 'parameter "radius" needs a type'],
    [{ ...blur, parameters: { radius: { type: 'number' } } }, 'parameter "radius" needs a default, a number'],
    [{ ...blur, parameters: { use: blur.parameters.twice } }, 'a parameter cannot be called "use"'],
  ])('refuses a malformed plug-in: %#', (plugin, message) => {
    expect(() => base.with(plugin)).toThrow(message);
  });
});

describe('applyStrategy', () => {
  it('checks the settings, and counts the holes that stay lost', () => {
    expect(() =>
      applyStrategy(
        blur,
        sceneOf(() => 0),
        { radius: 9 },
      ),
    ).toThrow('settings.radius: expected');
    expect(
      applyStrategy(
        grey,
        sceneOf(() => 0),
      ),
    ).toBe(0);
    expect(
      applyStrategy(
        { ...grey, conceal: () => false },
        sceneOf(() => 0),
      ),
    ).toBe(1);
  });
});
