import { Coding, MAX_TARGETS } from '../layout';
import { Grid } from './grid';
import { Plane } from './plane';

// The flags of a cell.
export const DAMAGED = 1;
export const CONCEALED = 2;
export const RESIDUAL = 4;
/** It has a vector into an earlier picture of its view, or into a later one. With neither it counts as intra. */
export const BACKWARD = 8;
export const FORWARD = 16;

/** `MacroblockState.received`. */
const RECEIVED: u8 = 1;

/** How an 8x8 block was coded, and how wrong it is thought to be. */
@unmanaged
export class Cell {
  /** In samples a frame: x and y as the vector into the past has it, then as the one into the future has it. */
  velocities: v128 = f32x4.splat(0);
  /** Mean squared errors: now, and before it was corrected. */
  error: f32 = 0;
  errorBefore: f32 = 0;
  /** The mean square of its correction. */
  change: f32 = 0;
  flags: u16 = 0;
  streak: u8 = 0;
  qp: u8 = 0;

  @inline
  has(flags: i32): bool {
    return (this.flags & flags) !== 0;
  }

  /** In the first two lanes, by the vector on one side in time if there is one. */
  @inline
  velocity(side: i32): v128 {
    const both = this.velocities;
    const isForward = side === FORWARD ? this.has(FORWARD) : !this.has(BACKWARD);
    return isForward ? v128.shuffle<f32>(both, both, 2, 3, 2, 3) : both;
  }
}

const CELL_BYTES = 32;

/** The arrays of a picture's `Macroblocks`, as the host copies them in. */
@unmanaged
export class Staging {
  state: usize = 0;
  inherited: usize = 0;
  residual: usize = 0;
  qp: usize = 0;
  streak: usize = 0;
  expectedError: usize = 0;
  /** Of one list at a time. */
  reference: usize = 0;
  vectors: usize = 0;
  /** Two floats for each target: the time to it in frames (0 to ignore it), and where a still point lies in it, downwards. */
  targets: usize = 0;

  static open(grid: Grid): Staging {
    const arena = grid.arena;
    const staging = arena.make<Staging>();
    const macroblocks = grid.cells / 4;
    staging.state = arena.reserve(macroblocks);
    staging.inherited = arena.reserve(macroblocks);
    staging.residual = arena.reserve(macroblocks);
    staging.qp = arena.reserve(macroblocks);
    staging.streak = arena.reserve(macroblocks);
    staging.expectedError = arena.reserve(16 * macroblocks);
    staging.reference = arena.reserve(16 * macroblocks);
    staging.vectors = arena.reserve(64 * macroblocks);
    staging.targets = arena.reserve(8 * MAX_TARGETS);
    return staging;
  }
}

/** A picture in the kernels' memory. */
@unmanaged
export class Image {
  private planes: usize = 0;
  private cells: usize = 0;
  /** In frames. */
  time: f32 = 0;
  coding: Coding = Coding.I;
  /** It has been corrected, and `change` says by how much. */
  isChanged: bool = false;

  static open(grid: Grid): Image {
    const image = grid.arena.make<Image>();
    image.planes = grid.arena.reserve(6 * 4);
    image.cells = grid.arena.reserve(grid.cells * CELL_BYTES);
    for (let index = 0; index < 3; index++) {
      store<Plane>(image.planes + 8 * index, Plane.open<u8>(grid, min(index, 1)));
      store<Plane>(image.planes + 8 * index, Plane.open<i16>(grid, min(index, 1)), 4);
    }
    return image;
  }

  /** Y, Cb or Cr. */
  @inline
  plane(index: i32): Plane {
    return load<Plane>(this.planes + 8 * index);
  }

  /** What was added to a plane, with `SIGNAL_BITS` fractional bits. */
  @inline
  change(index: i32): Plane {
    return load<Plane>(this.planes + 8 * index, 4);
  }

  @inline
  cell(number: i32): Cell {
    return changetype<Cell>(this.cells + number * CELL_BYTES);
  }

  /** Takes all but the vectors from `staging`. The host has copied the planes in. */
  take(grid: Grid, staging: Staging, time: f32, coding: Coding): void {
    this.time = time;
    this.coding = coding;
    this.isChanged = false;
    for (let index = 0; index < 3; index++) this.plane(index).pad<u8>();
    for (let row = 0, number = 0; row < grid.rows; row++) {
      for (let column = 0; column < grid.columns; column++, number++) {
        const address = (row >> 1) * (grid.columns >> 1) + (column >> 1);
        const cell = this.cell(number);
        let flags = load<u8>(staging.inherited + address) ? DAMAGED : 0;
        if (load<u8>(staging.state + address) !== RECEIVED) flags = DAMAGED | CONCEALED;
        else if ((load<u8>(staging.residual + address) >> (2 * (row & 1) + (column & 1))) & 1) flags |= RESIDUAL;
        cell.flags = u16(flags);
        cell.velocities = f32x4.splat(0);
        cell.error = cell.errorBefore = load<f32>(staging.expectedError + 4 * number);
        cell.change = 0;
        cell.streak = load<u8>(staging.streak + address);
        cell.qp = flags & CONCEALED ? 0 : load<u8>(staging.qp + address);
      }
    }
  }

  /** Takes one list's vectors from `staging`. */
  takeVectors(grid: Grid, staging: Staging): void {
    for (let row = 0, number = 0; row < grid.rows; row++) {
      for (let column = 0; column < grid.columns; column++, number++) {
        const block = 4 * row * grid.columns + 2 * column;
        const target = i32(load<i8>(staging.reference + block));
        if (target < 0) continue;
        const span = load<f32>(staging.targets + 8 * target);
        if (span === 0) continue;
        const cell = this.cell(number);
        const at = changetype<usize>(cell) + (span > 0 ? 8 : 0);
        store<f32>(at, f32(load<i16>(staging.vectors + 4 * block)) / 4 / span);
        store<f32>(
          at,
          (f32(load<i16>(staging.vectors + 4 * block, 2)) / 4 - load<f32>(staging.targets + 8 * target, 4)) / span,
          4,
        );
        cell.flags |= u16(span > 0 ? FORWARD : BACKWARD);
      }
    }
  }
}
