import { validSides } from '@framemend/bitstream-model';
import { fillFromBorders } from '@framemend/kernels';
import { describe, expect, it } from 'vitest';
import { directional, mdi, minimumSpan, repairImage, sobelAdt } from '../src/index.js';
import { CENTRE, errors, holeOf, mask, paint, settings, worstError } from '../../../tools/testing/scenes.js';

/** A soft step from 50 to 200 along a line through (cx, cy). */
function edge(degrees, cx = 23.5, cy = 23.5) {
  const radians = (degrees * Math.PI) / 180;
  return (x, y) => 125 + 75 * Math.tanh(((y - cy) * Math.cos(radians) - (x - cx) * Math.sin(radians)) / 1.5);
}

function concealed(strategy, shade, changes = {}, loss = CENTRE) {
  const hole = holeOf(shade, loss);
  expect(strategy.conceal(hole, settings(strategy, changes))).toBe(true);
  return hole;
}

function averaged(shade, loss = CENTRE) {
  const hole = holeOf(shade, loss);
  for (const plane of [0, 1, 2]) fillFromBorders(hole, plane, validSides(hole));
  return hole;
}

const planesOf = (hole) => hole.scene.picture.planes;
const meanError = (hole, shade) => errors(hole, shade).reduce((a, b) => a + b) / 256;

describe.each([sobelAdt, directional, mdi, minimumSpan])('$name', (strategy) => {
  it.each([0, 22.5, 45, 67.5, 90, 112.5, 135, 157.5])('continues a straight edge at %d degrees', (degrees) => {
    const shade = edge(degrees);
    expect(worstError(concealed(strategy, shade), shade)).toBeLessThanOrEqual(8);
    expect(worstError(averaged(shade), shade)).toBeGreaterThan(20);
  });

  it.each([
    [1, 1],
    [4, 1],
    [-2, 3],
  ])('restores a ramp of slope (%i, %i)', (dx, dy) => {
    const shade = (x, y) => 125 + dx * (x - 24) + dy * (y - 24);
    expect(worstError(concealed(strategy, shade), shade)).toBeLessThanOrEqual(1);
  });

  it('fills chroma by weighted averaging', () => {
    expect(planesOf(concealed(strategy, edge(45))).slice(1)).toEqual(planesOf(averaged(edge(45))).slice(1));
  });

  it('ignores an edge that passes the hole by', () => {
    const shade = (x, y) => (y < 12 ? 220 : x >= 32 ? 90 : 80);
    const loss = mask('..', '.x');
    expect(planesOf(concealed(strategy, shade, {}, loss))).toEqual(planesOf(averaged(shade, loss)));
  });

  it('never reads a lost sample', () => {
    const loss = mask('x.x', 'xx.', '..x');
    const bright = holeOf(edge(67.5), loss);
    const { data } = planesOf(bright)[0];
    data.forEach((value, i) => (data[i] = value || (i * 97) & 255));
    strategy.conceal(bright, settings(strategy));
    expect(errors(bright, edge(67.5))).toEqual(errors(concealed(strategy, edge(67.5), {}, loss), edge(67.5)));
  });

  it('declines a hole with no border', () => {
    expect(strategy.conceal(holeOf(edge(0), mask('.x', 'xx')), settings(strategy))).toBe(false);
  });
});

describe('sobel-adt', () => {
  it('falls back to weighted averaging when no gradient exceeds Tm', () => {
    expect(planesOf(concealed(sobelAdt, edge(45), { minMagnitude: 2000 }))).toEqual(planesOf(averaged(edge(45))));
  });

  it.each([0, 45, 90, 135])('continues a hard step at %d degrees, all of whose edges are equally strong', (degrees) => {
    const step = (x, y) => (edge(degrees, 23.3, 24.6)(x, y) > 125 ? 200 : 50);
    expect(worstError(concealed(sobelAdt, step), step)).toBe(0);
  });

  it('gives each sample the direction of the side that is near it', () => {
    // Upright stripes above the middle, level ones below: no one direction suits both.
    const shade = (x, y) => 125 + 60 * Math.sin((y < 24 ? x : y) * 0.9) * (y < 16 || y >= 26 ? 1 : 0);
    const loss = mask('...', '.x.');
    const top = (hole) => errors(hole, (x) => shade(x, 0)).slice(6, 10);
    const bottomLeft = (hole) => [12, 13, 14, 15].map((y) => errors(hole, shade)[16 * y]);
    const hole = concealed(sobelAdt, shade, {}, loss);
    expect(Math.max(...top(hole), ...bottomLeft(hole))).toBeLessThanOrEqual(1);
    const single = concealed(directional, shade, {}, loss);
    expect(Math.max(...top(single), ...bottomLeft(single))).toBeGreaterThan(30);
  });

  it("extends an edge from its one end at the picture's border, unless told to average", () => {
    const loss = mask('..', '.x');
    expect(worstError(concealed(sobelAdt, edge(90), {}, loss), edge(90))).toBe(0);
    expect(planesOf(concealed(sobelAdt, edge(90), { oneEnd: 'wavg' }, loss))).toEqual(
      planesOf(averaged(edge(90), loss)),
    );
  });

  it('carries an edge through adjoining holes of a plain grey image, by way of concealed ones', () => {
    const shade = edge(0, 0, 7.5);
    const damaged = paint(60, 16, (x, y) => (x < 16 ? shade(x, y) : 0));
    expect(repairImage({ planes: [damaged], lost: [0, 1, 1, 1] })).toEqual([paint(60, 16, shade)]);
  });
});

it('mdi gives two equal crossing edges half each, where directional follows one', () => {
  const shade = (x, y) => (edge(0)(x, y) + edge(-90)(x, y)) / 2;
  const lumaOf = (hole) => [...planesOf(hole)[0].data];
  const level = lumaOf(concealed(directional, shade));
  const upright = level.map((_, i) => level[48 * (i % 48) + Math.floor(i / 48)]);
  const blend = lumaOf(concealed(mdi, shade));
  expect(level).not.toEqual(upright);
  expect(Math.max(...blend.map((value, i) => Math.abs(value - (level[i] + upright[i]) / 2)))).toBeLessThanOrEqual(0.5);
});

it('minimum-span finds an edge that lies between two of the eight directions', () => {
  const shade = edge(28.1);
  const searched = meanError(concealed(minimumSpan, shade, { turns: 1 }), shade);
  expect(searched).toBeLessThan(meanError(concealed(minimumSpan, shade, { turns: 0 }), shade) / 2);
});
