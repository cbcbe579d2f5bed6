import { Side, macroblockSize, validSides } from '@framemend/bitstream-model';
import { defineFilter } from '@framemend/registry';

/** Spreads the step across one side of a block over the first `depth` samples inside it. */
function smoothSide(
  data: Uint8Array,
  start: number,
  size: number,
  along: number,
  inwards: number,
  depth: number,
  strength: number,
): void {
  for (let i = 0, at = start; i < size; i++, at += along) {
    // The slopes on both sides explain part of the step. The rest is the seam.
    const outside = data[at - inwards];
    const slope = (outside - data[at - 2 * inwards] + data[at + inwards] - data[at]) / 2;
    const change = ((outside + slope - data[at]) * strength) / depth;
    for (let k = 0; k < depth; k++) {
      const value = data[at + k * inwards] + change * (depth - k) + 0.5;
      data[at + k * inwards] = value < 0 ? 0 : value > 255 ? 255 : value;
    }
  }
}

/** Hides the seam around a concealed macroblock. It changes no sample outside it. */
export const smoothBorders = defineFilter({
  name: 'smooth-borders',
  summary: "Fades the step at a concealed macroblock's border into the macroblock",
  parameters: {
    depth: { type: 'integer', min: 1, max: 8, default: 3, summary: 'How many luma samples inwards it reaches' },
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
