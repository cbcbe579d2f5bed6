// Interpolation across a hole along straight lines of one direction.
import { mix, setLanes } from '@framemend/kernels/assembly/lanes';
import { reserve } from '../memory';
import { Hole } from '../pictures/hole';

/** How much an end counts if it lies in another hole, where the samples are only a smooth guess. */
const GUESSED_END: f32 = 0.02;
const MAX_RING = 18;
export const ENDS_BYTES = 2 * 16;

/** Where the ray from (x, y) meets a ring of `size`: the sample there, how much it counts, and its distance. */
@inline
function endOfRay(ring: usize, size: f32, x: f32, y: f32, dx: f32, dy: f32): v128 {
  const toColumn = (dx > 0 ? size - x : x + 1) / max<f32>(abs(dx), f32.EPSILON);
  const toRow = (dy > 0 ? size - y : y + 1) / max<f32>(abs(dy), f32.EPSILON);
  const meetsRow = toRow < toColumn;
  const side = meetsRow ? i32(dy > 0) : 2 + i32(dx > 0);
  const along = max<f32>((meetsRow ? x + dx * toRow : y + dy * toColumn) + 1, 0);
  const whole = i32(along);
  const pair = v128.load(ring + (side * (MAX_RING + 1) + whole) * 8);
  const between = mix(pair, v128.shuffle<f32>(pair, pair, 2, 3, 2, 3), along - f32(whole));
  return f32x4.replace_lane(between, 2, meetsRow ? toRow : toColumn);
}

/** The samples just outside a hole, in one plane. */
@unmanaged
export class Ring {
  /** Each sample and how much it counts: the top, bottom, left and right line, corners included. */
  private readonly entries: usize = reserve(4 * (MAX_RING + 1) * 8);
  private size: i32 = 0;

  /** Reads the samples around the macroblock of `size` in one plane of a patch. */
  load(hole: Hole, plane: usize, size: i32): void {
    this.size = size;
    for (let side = 0; side < 4; side++) {
      for (let along = -1; along <= size + 1; along++) {
        const outside = side & 1 ? size : -1;
        const x = side < 2 ? along : outside;
        const y = side < 2 ? outside : along;
        const entry = this.entries + (side * (MAX_RING + 1) + along + 1) * 8;
        const isKnown = hole.scene.isKnown(hole.mbX + (x + size) / size - 1, hole.mbY + (y + size) / size - 1);
        store<f32>(entry, f32(load<i16>(plane + ((y + size / 2) * 2 * size + x + size / 2) * 2)));
        store<f32>(entry, isKnown ? 1 : GUESSED_END, 4);
      }
    }
  }

  /**
   * Fills the macroblock in one plane of a patch. (dx, dy) has length 1. `ends` gets two vectors of quadrants: the mean
   * squared difference between the two ends of their lines, and the mean distance to the ends that are used.
   */
  interpolateAlong(dx: f32, dy: f32, plane: usize, ends: usize): void {
    const ring = this.entries;
    const size = this.size;
    const perQuadrant: f32 = 4 / f32(size * size);
    setLanes(ends, 0, f32x4.splat(0));
    setLanes(ends, 1, f32x4.splat(0));
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const a = endOfRay(ring, f32(size), f32(x), f32(y), dx, dy);
        const b = endOfRay(ring, f32(size), f32(x), f32(y), -dx, -dy);
        const weightA = f32x4.extract_lane(a, 1) * f32x4.extract_lane(b, 2);
        const weightB = f32x4.extract_lane(b, 1) * f32x4.extract_lane(a, 2);
        const mean = mix(a, b, weightB / (weightA + weightB));
        store<i16>(plane + ((y + size / 2) * 2 * size + x + size / 2) * 2, i32(f32x4.extract_lane(mean, 0) + 0.5));
        const lane = ends + (2 * i32(2 * y >= size) + i32(2 * x >= size)) * 4;
        const gap = f32x4.extract_lane(a, 0) - f32x4.extract_lane(b, 0);
        const reach = f32x4.extract_lane(mean, 2) / f32x4.extract_lane(mean, 1);
        store<f32>(lane, load<f32>(lane) + gap * gap * perQuadrant);
        store<f32>(lane, load<f32>(lane, 16) + reach * perQuadrant, 16);
      }
    }
  }
}
