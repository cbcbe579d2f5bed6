// The tiles that are worked on: those with damage, and a rim around them so that bands are whole where they are used.
import { TILE_CELLS, TILE_COLUMNS, TILE_ROWS } from '../layout';
import { Grid } from './grid';
import { DAMAGED, Image } from './image';

/** A cell that is expected to be this close to right, as a mean squared error, is not worth the time. */
const NEGLIGIBLE_ERROR: f32 = 0.5;
/** In cells. */
const RIM = 2;

@unmanaged
export class Tiles {
  count: i32 = 0;
  /** The column and the row of each one's first cell, in 16 bits each. */
  places: usize = 0;

  static open(grid: Grid): Tiles {
    const tiles = grid.arena.make<Tiles>();
    tiles.places = grid.arena.reserve((4 * grid.paddedColumns * grid.rows) / TILE_CELLS);
    return tiles;
  }

  @inline
  column(tile: i32): i32 {
    return load<u16>(this.places + 4 * tile);
  }

  @inline
  row(tile: i32): i32 {
    return load<u16>(this.places + 4 * tile, 2);
  }

  /** Their cells have places from 0 up to this: tile by tile, and within each in raster order. */
  @inline
  get cells(): i32 {
    return this.count * TILE_CELLS;
  }

  @inline
  columnOf(place: u32): i32 {
    return this.column(place / TILE_CELLS) + (place % TILE_COLUMNS);
  }

  @inline
  rowOf(place: u32): i32 {
    return this.row(place / TILE_CELLS) + (place % TILE_CELLS) / TILE_COLUMNS;
  }

  cover(grid: Grid, image: Image): void {
    this.count = 0;
    for (let row = 0; row < grid.rows; row += TILE_ROWS) {
      for (let column = 0; column < grid.columns; column += TILE_COLUMNS) {
        if (isNearDamage(grid, image, column, row)) store<i32>(this.places + 4 * this.count++, column | (row << 16));
      }
    }
  }
}

function isNearDamage(grid: Grid, image: Image, left: i32, top: i32): bool {
  for (let row = max(top - RIM, 0); row < min(top + TILE_ROWS + RIM, grid.rows); row++) {
    for (let column = max(left - RIM, 0); column < min(left + TILE_COLUMNS + RIM, grid.columns); column++) {
      const cell = image.cell(row * grid.columns + column);
      if (cell.has(DAMAGED) && cell.error > NEGLIGIBLE_ERROR) return true;
    }
  }
  return false;
}
