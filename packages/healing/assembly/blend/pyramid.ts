// Laplacian pyramids (Burt and Adelson). Each level holds what the next coarser one, enlarged, lacks.
import { descaled } from '@framemend/kernels/assembly/lanes';
import { zipHigh16, zipLow16 } from '@framemend/kernels/assembly/simd';
import { BANDS, CELL_SIZE, TILE_COLUMNS, TILE_ROWS } from '../layout';
import { Grid } from '../pictures/grid';
import { Plane } from '../pictures/plane';
import { Tiles } from '../pictures/tiles';

/** In luma samples. */
export const TILE_WIDTH = TILE_COLUMNS * CELL_SIZE;
export const TILE_HEIGHT = TILE_ROWS * CELL_SIZE;

/** Each value of a tile of `coarse`, which is at `level`, becomes the mean of 2x2 of `fine`. */
function shrink(fine: Plane, coarse: Plane, level: i32, column: i32, row: i32): void {
  const left = (column * CELL_SIZE) >> level;
  const top = (row * CELL_SIZE) >> level;
  const fineStride = fine.stride;
  const stride = coarse.stride;
  for (let x = left; x < left + (TILE_WIDTH >> level); x += 8) {
    let from = fine.at<i16>(2 * x, 2 * top);
    let to = coarse.at<i16>(x, top);
    for (const end = to + (TILE_HEIGHT >> level) * stride; to < end; to += stride, from += 2 * fineStride) {
      const first = i32x4.extadd_pairwise_i16x8_s(i16x8.add(v128.load(from), v128.load(from + fineStride)));
      const second = i32x4.extadd_pairwise_i16x8_s(i16x8.add(v128.load(from, 16), v128.load(from + fineStride, 16)));
      v128.store(to, descaled(i16x8.narrow_i32x4_s(first, second), 2));
    }
  }
}

@inline
function addRow(to: usize, left: v128, right: v128): void {
  v128.store(to, i16x8.add(v128.load(to), left));
  v128.store(to, i16x8.add(v128.load(to, 16), right), 16);
}

/** Adds `coarse`, enlarged bilinearly, to a tile of `fine`, which is at `level`; or takes it away. */
function addEnlarged(coarse: Plane, fine: Plane, level: i32, column: i32, row: i32, sign: i16): void {
  const left = (column * CELL_SIZE) >> level;
  const top = (row * CELL_SIZE) >> level;
  const rows = (TILE_HEIGHT >> level) / 2;
  const signs = i16x8.splat(sign);
  const quarter = i16x8.splat(1 << 13);
  const stride = fine.stride;
  const coarseStride = coarse.stride;
  for (let x = left; x < left + (TILE_WIDTH >> level); x += 16) {
    let from = coarse.at<i16>(x >> 1, (top >> 1) - 1);
    let to = fine.at<i16>(x, top - 3);
    let aboveLeft = signs;
    let aboveRight = signs;
    // Each coarse row is widened, and gives the two fine rows between it and the one above.
    for (let y = -1; y <= rows; y++, from += coarseStride, to += 2 * stride) {
      const centre = v128.load(from);
      const even = i16x8.add(centre, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(from - 2), centre), quarter));
      const odd = i16x8.add(centre, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(from, 2), centre), quarter));
      const belowLeft = i16x8.mul(zipLow16(even, odd), signs);
      const belowRight = i16x8.mul(zipHigh16(even, odd), signs);
      const stepLeft = i16x8.q15mulr_sat_s(i16x8.sub(belowLeft, aboveLeft), quarter);
      const stepRight = i16x8.q15mulr_sat_s(i16x8.sub(belowRight, aboveRight), quarter);
      if (y > 0) addRow(to, i16x8.add(aboveLeft, stepLeft), i16x8.add(aboveRight, stepRight));
      if (u32(y) < u32(rows)) addRow(to + stride, i16x8.sub(belowLeft, stepLeft), i16x8.sub(belowRight, stepRight));
      aboveLeft = belowLeft;
      aboveRight = belowRight;
    }
  }
}

/** Luma has every level. Chroma, being half the size, starts at the second. */
@unmanaged
export class Pyramid {
  private levels: usize = 0;

  static open(grid: Grid): Pyramid {
    const pyramid = grid.arena.make<Pyramid>();
    pyramid.levels = grid.arena.reserve(4 * BANDS);
    for (let level = 0; level < BANDS; level++)
      store<Plane>(pyramid.levels + 4 * level, Plane.open<i16>(grid, level, 1));
    return pyramid;
  }

  @inline
  level(level: i32): Plane {
    return load<Plane>(this.levels + 4 * level);
  }

  /** Readies the levels after `first`, of which only the tiles are then written. */
  clearAfter(first: i32): void {
    for (let level = first + 1; level < BANDS; level++) this.level(level).clear();
  }

  /** Splits the tiles of level `first` into bands. */
  split(tiles: Tiles, first: i32): void {
    this.clearAfter(first);
    for (let tile = 0; tile < tiles.count; tile++) {
      for (let level = first + 1; level < BANDS; level++) {
        shrink(this.level(level - 1), this.level(level), level, tiles.column(tile), tiles.row(tile));
      }
    }
    for (let level = first; level < BANDS - 1; level++) this.addCoarser(tiles, level, -1);
  }

  /** The reverse of `split`. */
  join(tiles: Tiles, first: i32): void {
    for (let level = BANDS - 2; level >= first; level--) this.addCoarser(tiles, level, 1);
  }

  private addCoarser(tiles: Tiles, level: i32, sign: i16): void {
    this.level(level + 1).pad<i16>();
    for (let tile = 0; tile < tiles.count; tile++) {
      addEnlarged(this.level(level + 1), this.level(level), level, tiles.column(tile), tiles.row(tile), sign);
    }
  }
}
