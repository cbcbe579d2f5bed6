// Compiled by types.test.ts, never run. A line that is marked as an error must be one.
import type { Scene } from '@framemend/bitstream-model';
import { repair, repairedMacroblocks } from '@framemend/runner';
import { defineClassifier, defineStrategy } from '../src/index.js';
import type { AnyRegistry, Config, ConfigOf, MacroblockClass, Pipelines, Plugin } from '../src/index.js';
import { base, byTexture, registry } from './plugins.js';

const config: ConfigOf<typeof registry> = {
  version: 1,
  classifier: { use: 'still' },
  filter: { use: 'soften', amount: 1 },
  order: 'raster',
  intra: [{ use: 'blur', radius: 3, shape: 'disc', filtered: true }],
  default: [{ use: 'grey', pictures: ['I'] }],
};
registry.configure(config);
export const anyConfig: Config = config;
export const anyRegistry: AnyRegistry = registry;
export const loaded = (plugins: Plugin[]) =>
  registry.with(...plugins).configure({ default: [{ use: 'theirs', size: 1 }] });

// @ts-expect-error: a misspelt strategy
registry.configure({ intra: [{ use: 'blurr' }] });
// @ts-expect-error: `with` leaves the first registry as it was
base.configure({ intra: [{ use: 'blur' }] });
// @ts-expect-error: a misspelt parameter
registry.configure({ intra: [{ use: 'blur', radios: 1 }] });
// @ts-expect-error: another strategy's parameter
registry.configure({ intra: [{ use: 'grey', radius: 1 }] });
// @ts-expect-error: a value of the wrong type
registry.configure({ intra: [{ use: 'blur', radius: '1' }] });
// @ts-expect-error: not among the choices
registry.configure({ intra: [{ use: 'blur', shape: 'star' }] });
// @ts-expect-error: no such class
registry.configure({ inter: [{ use: 'grey' }] });
// @ts-expect-error: a filter is not a strategy
registry.configure({ intra: [{ use: 'soften' }] });
// @ts-expect-error: a strategy is not a classifier
registry.configure({ classifier: { use: 'grey' } });
// @ts-expect-error: a config's type is as strict as `configure`
export const wrong: ConfigOf<typeof registry> = { intra: [{ use: 'blurr' }] };

defineStrategy({
  name: 'typed',
  summary: 'Reads its settings',
  parameters: { size: { type: 'number', default: 1, summary: 'A size' } },
  // @ts-expect-error: settings have only the declared parameters
  conceal: (_, settings) => settings.size > settings.other,
});

declare const scene: Scene;
const textured = registry.with(byTexture);
const own = textured.configure({ extend: 'grey', classifier: { use: 'by-texture' }, edge: [{ use: 'blur' }] });
export const isEdge = own._tag === 'Right' && repairedMacroblocks(repair(scene, own.right))[0].class === 'edge';
export const stillAny: AnyRegistry = textured;

// Without such a classifier, the types are those of the standard classes.
const standard = registry.configure({ default: [] });
export const pipelines: Pipelines | false = standard._tag === 'Right' && standard.right;
export const first: MacroblockClass | false = pipelines && repairedMacroblocks(repair(scene, pipelines))[0].class;

// @ts-expect-error: a misspelt class
textured.configure({ classifier: { use: 'by-texture' }, edges: [] });
// @ts-expect-error: the registry has no classifier with this class
registry.configure({ edge: [] });
// @ts-expect-error: not among its classes
defineClassifier({ name: 'a', summary: '', parameters: {}, classes: ['flat'], classify: () => 'edge' });
// @ts-expect-error: without `classes`, only the standard ones
defineClassifier({ name: 'b', summary: '', parameters: {}, classify: () => 'edge' });
