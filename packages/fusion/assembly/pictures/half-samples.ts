// The half-sample positions b, h and j of H.264 clause 8.4.2.2.1, for a whole tile of a picture at a time.
import { descaled } from '@framemend/kernels/assembly/lanes';

export const TILE_SIZE = 32;
const TAPS = 6;
const ROW_BYTES = TILE_SIZE * 2;
/** Horizontally filtered rows before rounding, from two above the tile to three below. */
const unrounded = memory.data((TILE_SIZE + TAPS - 1) * ROW_BYTES, 16);

/** The filter (1, -5, 20, 20, -5, 1) over samples that lie `step` bytes apart. */
@inline
function sixTaps(at: usize, step: usize): v128 {
  const outer = i16x8.add(v128.load8x8_u(at - 2 * step), v128.load8x8_u(at + 3 * step));
  const middle = i16x8.add(v128.load8x8_u(at - step), v128.load8x8_u(at + 2 * step));
  const inner = i16x8.add(v128.load8x8_u(at), v128.load8x8_u(at + step));
  const rest = i16x8.sub(i16x8.shl(inner, 2), middle);
  return i16x8.add(i16x8.add(outer, rest), i16x8.shl(rest, 2));
}

/** The same filter down six unrounded rows, divided by 32. It is factored so that 16 bits suffice. */
@inline
function sixRows(at: usize): v128 {
  const outer = i16x8.add(v128.load(at), v128.load(at, 5 * ROW_BYTES));
  const middle = i16x8.add(v128.load(at, ROW_BYTES), v128.load(at, 4 * ROW_BYTES));
  const inner = i16x8.add(v128.load(at, 2 * ROW_BYTES), v128.load(at, 3 * ROW_BYTES));
  const quarter = i16x8.add_sat_s(i16x8.sub(i16x8.shr_s(i16x8.sub(outer, middle), 2), middle), inner);
  return i16x8.shr_s(i16x8.add(i16x8.shr_s(quarter, 2), inner), 1);
}

/** Divides by 32, rounding, and clips. */
@inline
function toSamples(left: v128, right: v128): v128 {
  return i8x16.narrow_i16x8_u(descaled(left, 5), descaled(right, 5));
}

/** Writes b, h and j of the tile at `tile` one, two and three `planeBytes` further on. */
export function interpolateTile(tile: usize, stride: i32, planeBytes: usize): void {
  for (let y = 0; y < TILE_SIZE + TAPS - 1; y++) {
    const row = tile + (y - 2) * stride;
    for (let x = 0; x < TILE_SIZE; x += 8) v128.store(unrounded + y * ROW_BYTES + x * 2, sixTaps(row + x, 1));
  }
  for (let y = 0; y < TILE_SIZE; y++) {
    for (let x = 0; x < TILE_SIZE; x += 16) {
      const at = tile + y * stride + x;
      const rows = unrounded + y * ROW_BYTES + x * 2;
      v128.store(at + planeBytes, toSamples(v128.load(rows, 2 * ROW_BYTES), v128.load(rows, 2 * ROW_BYTES + 16)));
      v128.store(at + 2 * planeBytes, toSamples(sixTaps(at, stride), sixTaps(at + 8, stride)));
      v128.store(at + 3 * planeBytes, toSamples(sixRows(rows), sixRows(rows + 16)));
    }
  }
}
