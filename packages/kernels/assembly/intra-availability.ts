// Which neighbouring samples intra prediction may use. The left edge has two halves because in an MBAFF frame they
// can belong to different macroblocks.
export const HAS_LEFT_UPPER = 1;
export const HAS_LEFT_LOWER = 2;
export const HAS_LEFT = HAS_LEFT_UPPER | HAS_LEFT_LOWER;
export const HAS_TOP = 4;
export const HAS_TOP_LEFT = 8;
export const HAS_TOP_RIGHT = 16;

/** Bit 4y + x: the samples above and right of that 4x4 block lie in its own macroblock and are decoded before it. */
export const INNER_TOP_RIGHT_4X4 = 0x5750;
const INNER_TOP_RIGHT_8X8 = 0x0100;

/** What the block at (x, y), `size` wide, may use, given what its macroblock may. All are in 4x4 blocks. */
@inline
export function blockAvailability(macroblock: i32, x: i32, y: i32, size: i32): i32 {
  const left = x > 0 || (macroblock & (y < 2 ? HAS_LEFT_UPPER : HAS_LEFT_LOWER)) !== 0;
  let result = left ? HAS_LEFT : 0;
  if (y > 0) {
    result |= HAS_TOP;
    if (x > 0 || macroblock & (y < 3 ? HAS_LEFT_UPPER : HAS_LEFT_LOWER)) result |= HAS_TOP_LEFT;
    if (((size === 1 ? INNER_TOP_RIGHT_4X4 : INNER_TOP_RIGHT_8X8) >> (4 * y + x)) & 1) result |= HAS_TOP_RIGHT;
    return result;
  }
  result |= macroblock & HAS_TOP;
  if (macroblock & (x > 0 ? HAS_TOP : HAS_TOP_LEFT)) result |= HAS_TOP_LEFT;
  if (macroblock & (x + size < 4 ? HAS_TOP : HAS_TOP_RIGHT)) result |= HAS_TOP_RIGHT;
  return result;
}

const HAS_CORNER = HAS_LEFT | HAS_TOP | HAS_TOP_LEFT;

/** What each Intra4x4PredMode or Intra8x8PredMode needs. */
export const NXN_NEEDS = memory.data<i32>([
  HAS_TOP,
  HAS_LEFT,
  0,
  HAS_TOP,
  HAS_CORNER,
  HAS_CORNER,
  HAS_CORNER,
  HAS_TOP,
  HAS_LEFT,
]);
/** What each Intra16x16PredMode needs. */
export const LUMA_NEEDS = memory.data<i32>([HAS_TOP, HAS_LEFT, 0, HAS_CORNER]);
/** What each intra_chroma_pred_mode needs. */
export const CHROMA_NEEDS = memory.data<i32>([0, HAS_LEFT, HAS_TOP, HAS_CORNER]);

@inline
export function allows(available: i32, needs: usize, mode: i32): bool {
  return (load<i32>(needs + 4 * mode) & ~available) === 0;
}
