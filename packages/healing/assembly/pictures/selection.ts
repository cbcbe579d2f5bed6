import { Grid } from './grid';

/** Some of a picture's cells. Each has a slot, in raster order. */
@unmanaged
export class Selection {
  count: i32 = 0;
  /** For each slot, the cell's column and row in 16 bits each. */
  private places: usize = 0;
  /** For each cell, its slot or -1. */
  private slots: usize = 0;
  private grid: Grid = changetype<Grid>(0);

  static open(grid: Grid): Selection {
    const selection = grid.arena.make<Selection>();
    selection.places = grid.arena.reserve(4 * grid.cells);
    selection.slots = grid.arena.reserve(4 * grid.cells);
    selection.grid = grid;
    return selection;
  }

  clear(): void {
    this.count = 0;
    memory.fill(this.slots, 255, 4 * this.grid.cells);
  }

  add(column: i32, row: i32): void {
    store<i32>(this.slots + 4 * (row * this.grid.columns + column), this.count);
    store<i32>(this.places + 4 * this.count++, column | (row << 16));
  }

  @inline
  columnOf(slot: i32): i32 {
    return load<u16>(this.places + 4 * slot);
  }

  @inline
  rowOf(slot: i32): i32 {
    return load<u16>(this.places + 4 * slot, 2);
  }

  /** That of the nearest cell, or -1. */
  @inline
  slotAt(column: i32, row: i32): i32 {
    return load<i32>(this.slots + 4 * this.grid.cellAt(column, row));
  }
}
