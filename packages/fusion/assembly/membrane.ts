// Stretches a smooth surface over all holes, from the mean colours of the cells that are known.
import { Field } from './field';
import { current, stride } from './frame';
import { CELL_SIZE, MB_SIZE, holeColumn, holeCount, holeRow, isKnown, mbHeight, mbWidth } from './scene';
import { xOf, yOf } from './vector';

/** Luma in place of x; Cb and Cr in place of x and y. */
const brightness = new Field();
const colour = new Field();

function meanOf(block: usize, step: i32, size: i32): f32 {
  let sum = 0;
  for (let y = 0; y < size; y++) for (let x = 0; x < size; x++) sum += load<u8>(block + y * step + x);
  return f32(sum) / f32(size * size);
}

function measureCell(column: i32, row: i32): void {
  const half = CELL_SIZE / 2;
  const chroma = (row * (stride >> 1) + column) * half;
  const luma = meanOf(current.luma + (row * stride + column) * CELL_SIZE, stride, CELL_SIZE);
  const cb = meanOf(current.cb + chroma, stride >> 1, half);
  brightness.offer(column, row, f32x4(luma, 0, 0, 0), 1);
  colour.offer(column, row, f32x4(cb, meanOf(current.cr + chroma, stride >> 1, half), 0, 0), 1);
}

function paint(mbX: i32, mbY: i32): void {
  for (let y = mbY * MB_SIZE; y < (mbY + 1) * MB_SIZE; y++) {
    for (let x = mbX * MB_SIZE; x < (mbX + 1) * MB_SIZE; x++) {
      store<u8>(current.luma + y * stride + x, xOf(brightness.sample(x, y)));
      if ((x | y) & 1) continue;
      const chroma = colour.sample(x + 1, y + 1);
      store<u8>(current.cb + (y >> 1) * (stride >> 1) + (x >> 1), xOf(chroma));
      store<u8>(current.cr + (y >> 1) * (stride >> 1) + (x >> 1), yOf(chroma));
    }
  }
}

/** Fills every hole of `current`. Some macroblock must be known. */
export function stretchMembrane(): void {
  brightness.present = false;
  colour.present = false;
  for (let row = 0; row < 2 * mbHeight; row++) {
    for (let column = 0; column < 2 * mbWidth; column++) if (isKnown(column >> 1, row >> 1)) measureCell(column, row);
  }
  brightness.complete();
  colour.complete();
  for (let hole = 0; hole < holeCount; hole++) paint(holeColumn(hole), holeRow(hole));
  current.pad();
}
