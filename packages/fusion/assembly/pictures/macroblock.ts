export const MB_SIZE = 16;
/** Motion is estimated for cells of this size: a macroblock's quadrants. */
export const CELL_SIZE = 8;
/** The values of `MacroblockState`. */
export const LOST: u8 = 0;
export const CONCEALED: u8 = 2;

/** Sides are numbered top, bottom, left, right. */
export const SIDES = 4;

/** The step from a macroblock towards one of its sides. */
@inline
export function stepX(side: i32): i32 {
  return side < 2 ? 0 : 2 * side - 5;
}

@inline
export function stepY(side: i32): i32 {
  return side < 2 ? 2 * side - 1 : 0;
}
