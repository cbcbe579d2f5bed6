// Interpolation across a hole along straight lines of one direction.
import { isKnown } from './scene';
import { mix, setLanes } from './lanes';

/** How much an end counts if it lies in another hole, where the samples are only a smooth guess. */
const GUESSED_END: f32 = 0.02;
const MAX_RING = 18;

/** The samples just outside the hole and how much each counts: the top, bottom, left and right line, corners included. */
const ring = memory.data(4 * (MAX_RING + 1) * 8, 16);
let ringSize = 0;

/** After `interpolateAlong`, for each quadrant: the mean squared difference between the two ends of its lines. */
export const endMismatch = memory.data(16, 16);
/** And the mean distance to the ends that are used. */
export const endDistance = memory.data(16, 16);

/** Reads the samples around the macroblock of `size` in one plane of a patch. */
export function loadRing(plane: usize, size: i32, mbX: i32, mbY: i32): void {
  ringSize = size;
  for (let side = 0; side < 4; side++) {
    for (let along = -1; along <= size + 1; along++) {
      const outside = side & 1 ? size : -1;
      const x = side < 2 ? along : outside;
      const y = side < 2 ? outside : along;
      const entry = ring + (side * (MAX_RING + 1) + along + 1) * 8;
      store<f32>(entry, f32(load<i16>(plane + ((y + size / 2) * 2 * size + x + size / 2) * 2)));
      store<f32>(entry, isKnown(mbX + (x + size) / size - 1, mbY + (y + size) / size - 1) ? 1 : GUESSED_END, 4);
    }
  }
}

/** Where the ray from (x, y) meets the ring: the sample there, how much it counts, and its distance. */
@inline
function endOfRay(x: f32, y: f32, dx: f32, dy: f32): v128 {
  const size = f32(ringSize);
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

/** Fills the macroblock in one plane of a patch from the loaded ring. (dx, dy) has length 1. */
export function interpolateAlong(plane: usize, dx: f32, dy: f32): void {
  const size = ringSize;
  const perQuadrant: f32 = 4 / f32(size * size);
  setLanes(endMismatch, 0, f32x4.splat(0));
  setLanes(endDistance, 0, f32x4.splat(0));
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const a = endOfRay(f32(x), f32(y), dx, dy);
      const b = endOfRay(f32(x), f32(y), -dx, -dy);
      const weightA = f32x4.extract_lane(a, 1) * f32x4.extract_lane(b, 2);
      const weightB = f32x4.extract_lane(b, 1) * f32x4.extract_lane(a, 2);
      const mean = mix(a, b, weightB / (weightA + weightB));
      store<i16>(plane + ((y + size / 2) * 2 * size + x + size / 2) * 2, i32(f32x4.extract_lane(mean, 0) + 0.5));
      const lane = (2 * i32(2 * y >= size) + i32(2 * x >= size)) * 4;
      const gap = f32x4.extract_lane(a, 0) - f32x4.extract_lane(b, 0);
      const reach = f32x4.extract_lane(mean, 2) / f32x4.extract_lane(mean, 1);
      store<f32>(endMismatch + lane, load<f32>(endMismatch + lane) + gap * gap * perQuadrant);
      store<f32>(endDistance + lane, load<f32>(endDistance + lane) + reach * perQuadrant);
    }
  }
}
