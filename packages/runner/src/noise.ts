// Lost macroblocks are painted with a fixed noise pattern. A picture then never shows what its memory held before,
// and a strategy that leaves part of its hole unfilled is caught.
import { MB_SIZE, macroblockSize } from '@framemend/bitstream-model';
import type { Picture } from '@framemend/bitstream-model';

const WORD = 4;
/** So many samples in a row must still be noise to count as unfilled. Video matches by chance once in 2^64. */
const RUN = 2 * WORD;

/** Four samples an entry, from a linear congruential generator. */
const PATTERN = new Int32Array((MB_SIZE * MB_SIZE) / WORD);
for (let index = 0, seed = 1; index < PATTERN.length; index++) {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  PATTERN[index] = seed;
}

/** Paints and finds the noise in one picture. */
export class Noise {
  private readonly views: readonly DataView[];
  private readonly strides: readonly number[];

  constructor({ planes }: Picture) {
    this.views = planes.map(({ data }) => new DataView(data.buffer, data.byteOffset, data.byteLength));
    this.strides = planes.map(({ stride }) => stride);
  }

  paint(mbX: number, mbY: number): void {
    for (let plane = 0; plane < this.views.length; plane++) {
      const view = this.views[plane];
      const stride = this.strides[plane];
      const size = macroblockSize(plane);
      for (let y = 0, row = (mbY * stride + mbX) * size, word = 0; y < size; y++, row += stride) {
        for (let x = 0; x < size; x += RUN, word += 2) {
          view.setInt32(row + x, PATTERN[word], true);
          view.setInt32(row + x + WORD, PATTERN[word + 1], true);
        }
      }
    }
  }

  /** The first plane in which the macroblock still has noise, or -1. */
  find(mbX: number, mbY: number): number {
    for (let plane = 0; plane < this.views.length; plane++) {
      const view = this.views[plane];
      const stride = this.strides[plane];
      const size = macroblockSize(plane);
      for (let y = 0, row = (mbY * stride + mbX) * size, word = 0; y < size; y++, row += stride) {
        for (let x = 0; x < size; x += RUN, word += 2) {
          if (view.getInt32(row + x, true) !== PATTERN[word]) continue;
          if (view.getInt32(row + x + WORD, true) === PATTERN[word + 1]) return plane;
        }
      }
    }
    return -1;
  }
}
