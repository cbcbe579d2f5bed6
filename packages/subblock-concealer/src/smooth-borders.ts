import { Side, macroblockSize, validSides } from '@framemend/bitstream-model';
import { defineFilter } from '@framemend/registry';

const FRACTION_BITS = 12;
const MAX_LEVEL = 255;

/** Spreads the seam at one side of a block over the first `depth` samples inside it. */
function smoothSide(
  data: Uint8Array,
  start: number,
  size: number,
  along: number,
  inwards: number,
  depth: number,
  strength: number,
): void {
  const gain = Math.round((strength * (1 << FRACTION_BITS)) / (4 * depth));
  for (let i = 0, at = start; i < size; i++, at += along) {
    // The slopes on both sides explain part of the step. They are noisy, so only half of their mean is believed.
    const outside = data[at - inwards];
    const slopes = outside - data[at - 2 * inwards] + data[at + inwards] - data[at];
    const fade = (4 * (outside - data[at]) + slopes) * gain;
    for (let k = depth, to = at; k > 0; k--, to += inwards) {
      const value = data[to] + ((fade * k + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS);
      data[to] = value < 0 ? 0 : value > MAX_LEVEL ? MAX_LEVEL : value;
    }
  }
}

/** Hides the seam around a concealed macroblock. It changes no sample outside it. */
export const smoothBorders = defineFilter({
  name: 'smooth-borders',
  summary: "Fades the step at a concealed macroblock's border into the macroblock",
  parameters: {
    depth: { type: 'integer', min: 1, max: 8, default: 8, summary: 'How many luma samples inwards it reaches' },
    strength: {
      type: 'number',
      min: 0,
      max: 1,
      default: 0.5,
      summary: 'How much of the step it removes at the border',
    },
  },
  filter(hole, settings) {
    const sides = validSides(hole);
    const { planes } = hole.scene.picture;
    const { strength } = settings;
    for (let index = 0; index < planes.length; index++) {
      const { data, stride } = planes[index];
      const size = macroblockSize(index);
      const depth = index === 0 ? settings.depth : Math.ceil(settings.depth / 2);
      const origin = (hole.mbY * stride + hole.mbX) * size;
      if (sides & Side.left) smoothSide(data, origin, size, stride, 1, depth, strength);
      if (sides & Side.right) smoothSide(data, origin + size - 1, size, stride, -1, depth, strength);
      if (sides & Side.top) smoothSide(data, origin, size, 1, stride, depth, strength);
      if (sides & Side.bottom) smoothSide(data, origin + (size - 1) * stride, size, 1, -stride, depth, strength);
    }
  },
});
