// What `fuse` and `extrapolate` give the registry and the training tools.
import { describe, expect, it } from 'vitest';
import { mask, samples, settings } from '../../../tools/testing/scenes.js';
import {
  Correction,
  FinishFeature,
  Neighbourhood,
  SPATIAL_INPUTS,
  SpatialFeature,
  TEMPORAL_HOLE_INPUTS,
  TEMPORAL_INPUTS,
  TemporalFeature,
  TemporalHoleFeature,
} from '../assembly/features.js';
import { extrapolate, extrapolation } from '../src/extrapolation.js';
import { fuse, fusion } from '../src/fusion.js';
import { layerSizes, readNetwork } from '../src/networks.js';
import { PATCH_SIZE, QUADRANTS, SIGNAL_ONE } from '../src/observer.js';
import { ROW, build, landscape, shifted } from './scenes.js';

const land = landscape();
const panned = (shade = land) => build(shade, ROW, [{ shade: shifted(shade, 4, -2) }]);
const bytesOf = ({ picture }) => picture.planes.map(({ data }) => [...data]);
const valuesOf = (features, feature) => [...features.subarray(feature * QUADRANTS, (feature + 1) * QUADRANTS)];
const middleOf = (patch) => samples({ data: patch, stride: PATCH_SIZE }, 8, 8, 16);

function filled(scene, fill) {
  for (let mbX = 0; mbX < 6; mbX++) expect(fill({ scene, mbX, mbY: 2 })).toBe(true);
  return bytesOf(scene);
}

describe.each([
  ['fuse', fuse, settings(fusion)],
  ['extrapolate', extrapolate, settings(extrapolation)],
])('a solution from %s', (_, solve, defaults) => {
  const alone = panned();
  const wanted = filled(alone, solve(alone, defaults));

  it('outlasts the next one, and leaves the scene as it is until it fills a hole', () => {
    const scene = panned();
    const fill = solve(scene, defaults);
    solve(panned(landscape(2)), defaults);
    expect(fill({ scene, mbX: 0, mbY: 0 })).toBe(false);
    expect(bytesOf(scene)).toEqual(bytesOf(panned()));
    expect(filled(scene, fill)).toEqual(wanted);
  });

  it('is the same under an observer, even one that solves another scene', () => {
    const [scene, another] = [panned(), panned(landscape(2))];
    const meddle = () => solve(another, defaults);
    expect(filled(scene, solve(scene, defaults, { temporal: meddle, spatial: meddle }))).toEqual(wanted);
  });
});

describe('an observer', () => {
  function copyOf(value) {
    if (ArrayBuffer.isView(value)) return value.slice();
    if (Array.isArray(value)) return value.map(copyOf);
    if (typeof value === 'number') return value;
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyOf(part)]));
  }

  function watch(solve, scene, defaults) {
    const seen = { temporal: [], spatial: [], finish: [] };
    const keep = (name) => [name, (view) => seen[name].push(copyOf(view))];
    solve(scene, defaults, Object.fromEntries(Object.keys(seen).map(keep)));
    return seen;
  }

  it("sees each hole's hypotheses and features", () => {
    const { temporal, spatial } = watch(fuse, panned(), settings(fusion));
    expect(spatial).toEqual([]);
    expect(temporal.map(({ mbX, mbY }) => [mbX, mbY])).toEqual([0, 1, 2, 3, 4, 5].map((mbX) => [mbX, 2]));
    const { features, hypotheses, surroundings } = temporal[2];
    const truth = build(land, mask(...Array(5).fill('......'))).picture.planes[0];
    expect(features).toHaveLength(TEMPORAL_HOLE_INPUTS * QUADRANTS);
    expect(valuesOf(features, TemporalHoleFeature.Neighbours + Neighbourhood.Row)).toEqual([1, 1, 1, 1]);
    expect(valuesOf(features, TemporalHoleFeature.Neighbours + Neighbourhood.Column)).toEqual([0, 0, 0, 0]);
    expect(surroundings[0]).toBe(truth.data[24 * truth.stride + 24]);
    expect(middleOf(hypotheses[0].patch)).toEqual(samples(truth, 32, 32, 16));
    expect(hypotheses[0].features).toHaveLength(TEMPORAL_INPUTS * QUADRANTS);
    expect(valuesOf(hypotheses[0].features, TemporalFeature.FromStill)[0]).toBeCloseTo(Math.log2(1 + 16 + 8), 0);
    expect(valuesOf(hypotheses.at(-1).features, TemporalFeature.FromStill)).toEqual([0, 0, 0, 0]);
  });

  it("sees the finish's features and signals", () => {
    const darkened = build(() => 100, ROW, [{ shade: () => 114 }]);
    const { temporal, finish } = watch(fuse, darkened, settings(fusion));
    const { features, signals } = finish[2];
    temporal[2].features.forEach((value, at) => expect(features[FinishFeature.Hole + at]).toBeCloseTo(value, 2));
    expect(signals).toHaveLength(Correction.Count);
    expect(signals[Correction.Offset][0] / SIGNAL_ONE).toBe(-14);
    expect(valuesOf(features, FinishFeature.Powers + Correction.Offset)[0]).toBeCloseTo(Math.log2(1 + 4 * 14 ** 2), 0);
    expect(valuesOf(features, FinishFeature.Powers + Correction.Trend)).toEqual([0, 0, 0, 0]);
  });

  it('sees the hypotheses of an extrapolation', () => {
    const { hypotheses } = watch(extrapolate, panned(), { waves: 9, directions: 2 }).spatial[0];
    expect(hypotheses[0].features).toHaveLength(SPATIAL_INPUTS * QUADRANTS);
    const flags = hypotheses.map(({ features }) => valuesOf(features, SpatialFeature.IsDirection)[0]);
    expect(flags).toEqual([0, 0, 0, 0, 0, 1, 1]);
  });
});

describe.each(['temporal', 'spatial', 'finish'])('weights of the %s network', (name) => {
  const stored = (sizes) =>
    Buffer.concat(
      sizes.flatMap(([inputs, outputs]) => [
        new Uint8Array(Uint16Array.of(inputs, outputs).buffer),
        new Uint8Array(outputs * (4 + 2 * inputs)),
      ]),
    ).toString('base64');
  const sizes = layerSizes(name, 48, 16);

  it('may have hidden layers of any width', () => {
    expect(() => readNetwork(name, stored(sizes))).not.toThrow();
  });

  it('are refused if they were made for other features, or are cut short', () => {
    const [[inputs], ...rest] = sizes;
    expect(() => readNetwork(name, stored([[inputs + 2, 48], ...rest]))).toThrow(
      new RegExp(`${name} network have layers of ${inputs + 2}x48.* calls for ${inputs}x48`),
    );
    expect(() => readNetwork(name, stored(sizes).slice(0, -8))).toThrow('calls for');
  });
});
