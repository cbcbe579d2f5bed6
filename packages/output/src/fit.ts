import { createPlane, cropPlane, type Plane, type VideoFormat } from '@framemend/bitstream-model';
import { NEUTRAL_CHROMA, type RawFrame } from '@framemend/io';

const STUDIO_BLACK = 16;

/** New planes of the format's size, all black. */
export function blackPlanes({ width, height, fullRange }: VideoFormat): RawFrame['planes'] {
  const filled = (shift: number, value: number): Plane => {
    const plane = createPlane((width + shift) >> shift, (height + shift) >> shift);
    plane.data.fill(value);
    return plane;
  };
  return [filled(0, fullRange ? 0 : STUDIO_BLACK), filled(1, NEUTRAL_CHROMA), filled(1, NEUTRAL_CHROMA)];
}

/** For each of `to` samples, where its centre lies among `from` samples, in 256ths. */
function positions(from: number, to: number): Int32Array {
  const position = (index: number): number => Math.min(Math.max(((index + 0.5) * from) / to - 0.5, 0), from - 1);
  return Int32Array.from({ length: to }, (_, index) => Math.round(256 * position(index)));
}

function scaleBilinear({ data, width, height, stride }: Plane, target: Plane): void {
  const [columns, rows] = [positions(width, target.width), positions(height, target.height)];
  for (let y = 0; y < target.height; y++) {
    const down = rows[y] & 255;
    const above = (rows[y] >> 8) * stride;
    const below = down > 0 ? above + stride : above;
    for (let x = 0; x < target.width; x++) {
      const across = columns[x] & 255;
      const left = columns[x] >> 8;
      const right = across > 0 ? left + 1 : left;
      const top = data[above + left] * (256 - across) + data[above + right] * across;
      const bottom = data[below + left] * (256 - across) + data[below + right] * across;
      target.data[y * target.stride + x] = (top * (256 - down) + bottom * down + 0x8000) >> 16;
    }
  }
}

/** Every `step`th line, from line `first` on. */
function linesOf({ data, width, height, stride }: Plane, first: number, step: number): Plane {
  return { data: data.subarray(first * stride), width, height: height / step, stride: stride * step };
}

const shape = ({ width, height, sampleAspect }: VideoFormat): number =>
  (width / height) * (sampleAspect ? sampleAspect.numerator / sampleAspect.denominator : 1);

/** The frame scaled to fill as much of `target` as its shape allows, centred on black. */
export function fitFrame({ planes, format }: RawFrame, target: VideoFormat): RawFrame['planes'] {
  const wider = shape(format) / shape(target);
  // Fields are scaled apart, or each would show the other's moment.
  const fields = format.fieldOrder !== 'progressive' && format.height % 4 === 0 && target.height % 4 === 0 ? 2 : 1;
  // Margins are whole in the chroma planes too, and in each field.
  const margin = (side: number, share: number, step: number): number =>
    step * Math.floor((side * (1 - Math.min(share, 1))) / (2 * step));
  const [left, top] = [margin(target.width, wider, 2), margin(target.height, 1 / wider, 2 * fields)];
  const fitted = blackPlanes(target);
  for (const [index, plane] of fitted.entries()) {
    const [x, y] = index === 0 ? [left, top] : [left / 2, top / 2];
    const area = cropPlane(plane, { x, y, width: plane.width - 2 * x, height: plane.height - 2 * y });
    for (let field = 0; field < fields; field++)
      scaleBilinear(linesOf(planes[index], field, fields), linesOf(area, field, fields));
  }
  return fitted;
}
