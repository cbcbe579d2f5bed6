import { MacroblockState } from '@framemend/bitstream-model';
import { describe, expect, it } from 'vitest';
import { bilinear, repairImage, wavg } from '../src/index.js';
import { holeOf, mask, paint, samples, settings, worstError } from '../../../tools/testing/scenes.js';

const ramp = (x, y) => 20 + x + 2 * y;
const sided = (x, y) => (y < 16 ? 200 : y > 31 ? 100 : x < 16 ? 40 : 10);
const lumaAt = (hole, x, y) => samples(hole.scene.picture.planes[0], 16 + x, 16 + y, 1)[0];

describe('wavg', () => {
  it('weights each border by the distance to the opposite one', () => {
    const hole = holeOf(sided);
    wavg.conceal(hole, settings(wavg));
    // (200 x 11 + 100 x 6 + 40 x 14 + 10 x 3) / 34 = 99.7
    expect(lumaAt(hole, 2, 5)).toBe(100);
  });

  it('restores a ramp in every plane', () => {
    const hole = holeOf(ramp);
    wavg.conceal(hole, settings(wavg));
    expect([0, 1, 2].map((plane) => worstError(hole, ramp, plane))).toEqual([0, 0, 0]);
  });

  it('drops missing sides, and concealed ones while enough were received', () => {
    const hole = holeOf(sided, mask('..', 'xx', '..'));
    hole.scene.picture.macroblocks.state[2] = MacroblockState.concealed;
    wavg.conceal(hole, settings(wavg));
    // (200 x 11 + 100 x 6) / 17 = 164.7, and with a black left side 2800 / 31 = 90.3
    expect(lumaAt(hole, 2, 5)).toBe(165);
    wavg.conceal(hole, settings(wavg, { enoughReceived: 3 }));
    expect(lumaAt(hole, 2, 5)).toBe(90);
  });

  it('declines a hole with no border', () => {
    expect(wavg.conceal(holeOf(ramp, mask('.x', 'xx')), settings(wavg))).toBe(false);
  });

  it('declines a hole that is beyond its reach from what was received', () => {
    const hole = { ...holeOf(ramp, mask('..', 'xx', 'xx')), mbY: 2 };
    hole.scene.picture.macroblocks.state[3] = MacroblockState.concealed;
    expect([1, 2, 0].map((reach) => wavg.conceal(hole, settings(wavg, { reach })))).toEqual([false, true, true]);
  });

  it('repairs a copy of a plain image of any size', () => {
    const image = paint(40, 20, (x) => (x < 16 ? 90 : 0));
    const [repaired] = repairImage({ planes: [image], lost: [0, 1, 1, 0, 1, 1] });
    expect(repaired).toEqual(paint(40, 20, () => 90));
    expect(image.data[39]).toBe(0);
  });
});

describe('bilinear', () => {
  it.each([
    [9, true],
    [10, false],
  ])('with a neighbour brighter by %i, conceals: %s', (step, expected) => {
    const hole = holeOf((x, y) => (x >= 32 && y >= 32 ? 100 + step : 100));
    expect(bilinear.conceal(hole, settings(bilinear))).toBe(expected);
    expect(lumaAt(hole, 0, 0)).toBe(expected ? 100 : 0);
  });
});
