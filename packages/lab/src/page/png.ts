import type { Plane, Rectangle, VideoFormat } from '@framemend/bitstream-model';
import { encode } from 'fast-png';

/** The luma weights of red and blue (table E-5). */
const BT_601 = [0.299, 0.114];
const BT_709 = [0.2126, 0.0722];
const MATRIX_BT_709 = 1;
const MATRIX_UNSPECIFIED = 2;
/** Where the stream does not say, players take video taller than this for BT.709. */
const STANDARD_DEFINITION_HEIGHT = 576;
const BYTES_PER_CALL = 0x8000;

function lumaWeights({ colour, height }: VideoFormat): number[] {
  const matrix = colour?.matrix ?? MATRIX_UNSPECIFIED;
  return matrix === MATRIX_BT_709 || (matrix === MATRIX_UNSPECIFIED && height > STANDARD_DEFINITION_HEIGHT)
    ? BT_709
    : BT_601;
}

function toRgb([y, u, v]: readonly Plane[], format: VideoFormat, area: Rectangle): Uint8ClampedArray {
  const [redWeight, blueWeight] = lumaWeights(format);
  const [black, lumaGain, chromaGain] = format.fullRange ? [0, 1, 1] : [16, 255 / 219, 255 / 224];
  const rgb = new Uint8ClampedArray(area.width * area.height * 3);
  for (let row = area.y, at = 0; row < area.y + area.height; row++) {
    for (let column = area.x; column < area.x + area.width; column++) {
      const luma = (y.data[row * y.stride + column] - black) * lumaGain;
      const blue = luma + (u.data[(row >> 1) * u.stride + (column >> 1)] - 128) * chromaGain * 2 * (1 - blueWeight);
      const red = luma + (v.data[(row >> 1) * v.stride + (column >> 1)] - 128) * chromaGain * 2 * (1 - redWeight);
      rgb[at++] = red;
      rgb[at++] = (luma - redWeight * red - blueWeight * blue) / (1 - redWeight - blueWeight);
      rgb[at++] = blue;
    }
  }
  return rgb;
}

/** A part of a picture as a data URL. PNG, since a figure about artefacts must add none of its own. */
export function pngUrl(planes: readonly Plane[], format: VideoFormat, area: Rectangle): string {
  const png = encode({ width: area.width, height: area.height, channels: 3, data: toRgb(planes, format, area) });
  let binary = '';
  for (let at = 0; at < png.length; at += BYTES_PER_CALL)
    binary += String.fromCharCode(...png.subarray(at, at + BYTES_PER_CALL));
  return `data:image/png;base64,${btoa(binary)}`;
}
