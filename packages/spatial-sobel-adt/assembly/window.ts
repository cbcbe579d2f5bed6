// A copy of the luma samples in and around one hole. Coordinates count from the hole's top left sample.

export const SIZE: i32 = 16;
export const STRIDE: i32 = 3 * SIZE;

/** The address of the sample (0, 0), in the middle of three by three macroblocks. */
export const HOLE: usize = memory.data(STRIDE * STRIDE, 16) + SIZE * STRIDE + SIZE;

/** Whether the macroblock at (column, row), each from -1 to 1, is set in a mask of the nine in raster order. */
@inline
export function isUsable(usable: i32, column: i32, row: i32): bool {
  return ((usable >> (3 * row + column + 4)) & 1) !== 0;
}

@inline
export function sampleAt(x: i32, y: i32): i32 {
  return load<u8>(HOLE + y * STRIDE + x);
}

@inline
export function setSample(x: i32, y: i32, value: i32): void {
  store<u8>(HOLE + y * STRIDE + x, value);
}
