// The mean products of two bands over each cell. Powers and differences follow from them.
import { times } from '@framemend/kernels/assembly/lanes';
import { BANDS, CELL_SIZE, SIGNAL_BITS } from '../layout';
import { Plane } from '../pictures/plane';

/** Sums of neighbouring lanes: two from `a`, then two from `b`. */
@inline
function pairSums(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

@inline
function productAt(at: usize, gap: usize): v128 {
  return i32x4.dot_i16x8_s(v128.load(at), v128.load(at + gap));
}

/** Sums down `rows` rows of eight values, a lane for each two columns. */
@inline
function columnSums(at: usize, gap: usize, stride: i32, rows: i32): v128 {
  let sums = productAt(at, gap);
  for (let row = 1; row < rows; row++) sums = i32x4.add(sums, productAt(at + row * stride, gap));
  return f32x4.convert_i32x4_s(sums);
}

/** For the four cells from (column, row) on, in squared samples. Both planes are at `level`. */
export function meanProducts(first: Plane, second: Plane, level: i32, column: i32, row: i32): v128 {
  const size = CELL_SIZE >> level;
  const at = first.at<i16>(column * size, row * size);
  const gap = second.origin - first.origin;
  const stride = first.stride;
  let sums: v128;
  if (level === 0) {
    let a = i32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let line = at, end = at + CELL_SIZE * stride; line < end; line += stride) {
      a = i32x4.add(a, productAt(line, gap));
      b = i32x4.add(b, productAt(line + 16, gap));
      c = i32x4.add(c, productAt(line + 32, gap));
      d = i32x4.add(d, productAt(line + 48, gap));
    }
    sums = pairSums(
      pairSums(f32x4.convert_i32x4_s(a), f32x4.convert_i32x4_s(b)),
      pairSums(f32x4.convert_i32x4_s(c), f32x4.convert_i32x4_s(d)),
    );
  } else if (level === BANDS - 1) {
    sums = f32x4.convert_i32x4_s(i32x4.mul(v128.load16x4_s(at), v128.load16x4_s(at + gap)));
  } else {
    sums = columnSums(at, gap, stride, size);
    if (level === 1) sums = pairSums(sums, columnSums(at + 16, gap, stride, size));
  }
  return times(sums, 1 / f32((size * size) << (2 * SIGNAL_BITS)));
}
