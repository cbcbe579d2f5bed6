// Stretches a smooth surface over all holes, from the mean colours of the cells that are known.
import { xOf, yOf } from '../maths/vector';
import { Field } from '../motion/field';
import { Frame } from '../pictures/frame';
import { CELL_SIZE, MB_SIZE } from '../pictures/macroblock';
import { Scene } from '../pictures/scene';

function meanOf(block: usize, step: i32, size: i32): f32 {
  let sum = 0;
  for (let y = 0; y < size; y++) for (let x = 0; x < size; x++) sum += load<u8>(block + y * step + x);
  return f32(sum) / f32(size * size);
}

function measureCell(current: Frame, column: i32, row: i32, brightness: Field, colour: Field): void {
  const stride = current.stride;
  const half = CELL_SIZE / 2;
  const chroma = (row * (stride >> 1) + column) * half;
  const luma = meanOf(current.luma + (row * stride + column) * CELL_SIZE, stride, CELL_SIZE);
  const cb = meanOf(current.cb + chroma, stride >> 1, half);
  brightness.offer(column, row, f32x4(luma, 0, 0, 0), 1);
  colour.offer(column, row, f32x4(cb, meanOf(current.cr + chroma, stride >> 1, half), 0, 0), 1);
}

function paint(brightness: Field, colour: Field, mbX: i32, mbY: i32, current: Frame): void {
  const stride = current.stride;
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

/** Fills every hole of `scene.current`. Some macroblock must be known. */
export function stretchMembrane(scene: Scene): void {
  // Luma in place of x; Cb and Cr in place of x and y.
  const brightness = new Field(scene.mbWidth, scene.mbHeight);
  const colour = new Field(scene.mbWidth, scene.mbHeight);
  for (let row = 0; row < brightness.rows; row++) {
    for (let column = 0; column < brightness.columns; column++) {
      if (scene.isKnown(column >> 1, row >> 1)) measureCell(scene.current, column, row, brightness, colour);
    }
  }
  brightness.complete();
  colour.complete();
  for (let hole = 0; hole < scene.holeCount; hole++) {
    paint(brightness, colour, scene.holeColumn(hole), scene.holeRow(hole), scene.current);
  }
  scene.current.pad();
}
