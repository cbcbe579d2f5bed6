// The steps that see more than one hole: whole pictures, inherited damage, and output pictures.
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { holeOf } from '../../../tools/testing/scenes.js';
import { configSchema, createRegistry, defineCorrector, defineHealer, definePictureStrategy } from '../src/index.js';

const about = { summary: '', parameters: { level: { type: 'integer', max: 9, default: 1, summary: '' } } };

describe.each([
  ['defined', definePictureStrategy],
  ['a plain object', (strategy) => strategy],
])('a strategy for whole pictures, %s', (_, define) => {
  function solvesOf(config, holes) {
    const solves = [];
    const solve = (scene, { level }) => (solves.push(level), level > 0 ? () => true : undefined);
    const { steps } = createRegistry(define({ ...about, name: 'whole', solve })).parse(config).right;
    const answers = holes.flatMap((hole) => Object.values(steps).flatMap((list) => list.map(({ run }) => run(hole))));
    return { solves, answers };
  }
  const [first, second] = [0, 1].map((shade) => holeOf(() => shade));

  it('solves a picture once, however many steps name it with equal settings', () => {
    const config = { intra: [{ use: 'whole' }], copy: [{ use: 'whole', level: 1 }], default: [{ use: 'whole' }] };
    expect(solvesOf(config, [first, first])).toEqual({ solves: [1], answers: Array(10).fill(true) });
    expect(solvesOf(config, [first, second, first]).solves).toEqual([1, 1]);
  });

  it('solves it once for each other setting, and remembers that it declined', () => {
    const config = { intra: [{ use: 'whole', level: 0 }], copy: [{ use: 'whole', level: 2 }] };
    expect(solvesOf(config, [first, first])).toEqual({ solves: [0, 2], answers: [false, true, false, true] });
  });
});

describe('healers and correctors', () => {
  const registry = createRegistry(
    defineHealer({ ...about, name: 'mend', heal: (scene, { level }) => [scene, level] }),
    defineCorrector({ ...about, name: 'revise', correct: (stretch, { level }) => [stretch, level] }),
  );
  const matchesSchema = new Ajv().compile(configSchema(registry));

  it('are bound to their settings', () => {
    const config = { default: [], inherited: [{ use: 'mend', level: 4 }], output: [{ use: 'revise' }] };
    const { inherited, output } = registry.parse(config).right;
    expect([inherited[0].run('scene'), output[0].run('stretch')]).toEqual([
      ['scene', 4],
      ['stretch', 1],
    ]);
    expect(matchesSchema(config)).toBe(true);
  });

  it.each([
    [{ inherited: [{ use: 'revise' }] }, 'inherited[0].use: there is no healer "revise"; choose from mend'],
    [{ output: [{ use: 'revise', level: 10 }] }, 'output[0].level: expected an integer up to 9, not 10'],
    [{ output: { use: 'revise' } }, 'output: expected a list in [ ], not an object'],
  ])('are checked: %j', (steps, message) => {
    expect(registry.parse({ default: [], ...steps }).left.message).toBe(message);
    expect(matchesSchema({ default: [], ...steps })).toBe(false);
  });
});
