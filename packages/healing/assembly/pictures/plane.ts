import { CELL_SIZE } from '../layout';
import { Grid } from './grid';

/** Samples beyond each edge of a plane that blocks are fetched from. */
export const PADDING = 32;

/** Bytes or 16-bit values. At `level` it has half the luma's size that many times over. */
@unmanaged
export class Plane {
  /** The sample at (0, 0). */
  origin: usize = 0;
  /** In bytes. */
  stride: i32 = 0;
  width: i32 = 0;
  height: i32 = 0;
  private start: usize = 0;

  static open<T>(grid: Grid, level: i32): Plane {
    const plane = grid.arena.make<Plane>();
    plane.width = (grid.columns * CELL_SIZE) >> level;
    plane.height = (grid.rows * CELL_SIZE) >> level;
    plane.stride = (plane.width + 2 * PADDING) * i32(sizeof<T>());
    plane.start = grid.arena.reserve(plane.stride * (plane.height + 2 * PADDING));
    plane.origin = plane.start + PADDING * plane.stride + PADDING * sizeof<T>();
    return plane;
  }

  @inline
  at<T>(x: i32, y: i32): usize {
    return this.origin + y * this.stride + x * sizeof<T>();
  }

  clear(): void {
    memory.fill(this.start, 0, this.stride * (this.height + 2 * PADDING));
  }

  /** `source` was opened alike. */
  copy(source: Plane): void {
    memory.copy(this.start, source.start, this.stride * (this.height + 2 * PADDING));
  }

  /** Repeats the edges outwards. */
  pad<T>(): void {
    const lanes = 16 / i32(sizeof<T>());
    for (let y = 0; y < this.height; y++) {
      const left = v128.load_splat<T>(this.at<T>(0, y));
      const right = v128.load_splat<T>(this.at<T>(this.width - 1, y));
      for (let x = 0; x < PADDING; x += lanes) {
        v128.store(this.at<T>(-x - lanes, y), left);
        v128.store(this.at<T>(this.width + x, y), right);
      }
    }
    const top = this.start + PADDING * this.stride;
    const bottom = top + (this.height - 1) * this.stride;
    for (let y = 1; y <= PADDING; y++) {
      memory.copy(top - y * this.stride, top, this.stride);
      memory.copy(bottom + y * this.stride, bottom, this.stride);
    }
  }
}
