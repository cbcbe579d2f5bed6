// The arithmetic that MP4 and Matroska share when they describe a picture's shape.
import type { Ratio, Rectangle } from '@framemend/bitstream-model';
import type { FrameSize } from '../raw-reader.js';

export { orientationOf } from '@framemend/io';

/** Samples that are said to be more than this many times as wide as high, or the reverse, are a damaged statement. */
const MAX_SAMPLE_ASPECT = 8;

/** A ratio of whole numbers in lowest terms. */
export function lowestTerms(numerator: number, denominator: number): Ratio {
  let [divisor, rest] = [numerator, denominator];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

/** The sample aspect `across` to `down`, if that can be meant. */
export function aspectOf(across: number, down: number): Ratio | undefined {
  return Math.max(across / down, down / across) <= MAX_SAMPLE_ASPECT ? lowestTerms(across, down) : undefined;
}

/** The sample aspect that gives a `picture` the shape of `display`. */
export const aspectToFill = (display: FrameSize, picture: FrameSize): Ratio | undefined =>
  aspectOf(display.width * picture.height, display.height * picture.width);

/** The area, if it lies within the picture and is less than all of it. */
export function partOf(picture: FrameSize, area: Rectangle): Rectangle | undefined {
  const { x, y, width, height } = area;
  const within = x >= 0 && y >= 0 && x + width <= picture.width && y + height <= picture.height;
  return within && width > 0 && height > 0 && width * height < picture.width * picture.height ? area : undefined;
}
