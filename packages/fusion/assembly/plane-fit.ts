// Weighted least squares for a plane, value = level + slopeX * x + slopeY * y, in each float lane at once.
import { times } from './lanes';

/** Pulls slopes towards 0 as much as points spread over this share of the picture would hold them. */
const SLOPE_RIDGE: f32 = 0.05;

/** The weighted sums of 1, x and y, and of their products with x and y, in that order. */
const places = memory.data(6 * 16, 16);
/** The weighted sums of the value, and of its products with x and y. */
const values = memory.data(3 * 16, 16);

let level = f32x4.splat(0);
let slopeX = f32x4.splat(0);
let slopeY = f32x4.splat(0);

@inline
function addTo(sum: usize, lanes: v128): void {
  v128.store(sum, f32x4.add(v128.load(sum), lanes));
}

function clearSums(): void {
  memory.fill(places, 0, 6 * 16);
  memory.fill(values, 0, 3 * 16);
  v128.store(places, f32x4.splat(f32.EPSILON));
}

/** Starts from the plane that is 0 everywhere. */
export function resetPlane(): void {
  level = slopeX = slopeY = f32x4.splat(0);
  clearSums();
}

export function planeAt(x: f32, y: f32): v128 {
  return f32x4.add(level, f32x4.add(times(slopeX, x), times(slopeY, y)));
}

/** `x` and `y` run from 0 to 1. */
export function addPoint(x: f32, y: f32, value: v128, weight: v128): void {
  const weighted = f32x4.mul(weight, value);
  addTo(places, weight);
  addTo(places + 16, times(weight, x));
  addTo(places + 32, times(weight, y));
  addTo(places + 48, times(weight, x * x));
  addTo(places + 64, times(weight, x * y));
  addTo(places + 80, times(weight, y * y));
  addTo(values, weighted);
  addTo(values + 16, times(weighted, x));
  addTo(values + 32, times(weighted, y));
}

@inline
function meanAt(sum: usize): v128 {
  return f32x4.div(v128.load(sum), v128.load(places));
}

function covariance(products: usize, a: usize, b: usize): v128 {
  return f32x4.sub(meanAt(products), f32x4.mul(meanAt(a), meanAt(b)));
}

function determinant(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, d), f32x4.mul(b, c));
}

/** Fits the plane to the points that were added, and forgets them. */
export function solvePlane(): void {
  const x = places + 16;
  const y = places + 32;
  const ridge = f32x4.splat(SLOPE_RIDGE * SLOPE_RIDGE);
  const xx = f32x4.add(covariance(places + 48, x, x), ridge);
  const xy = covariance(places + 64, x, y);
  const yy = f32x4.add(covariance(places + 80, y, y), ridge);
  const vx = covariance(values + 16, values, x);
  const vy = covariance(values + 32, values, y);
  slopeX = f32x4.div(determinant(vx, xy, vy, yy), determinant(xx, xy, xy, yy));
  slopeY = f32x4.div(determinant(xx, vx, xy, vy), determinant(xx, xy, xy, yy));
  level = f32x4.sub(meanAt(values), f32x4.add(f32x4.mul(slopeX, meanAt(x)), f32x4.mul(slopeY, meanAt(y))));
  clearSums();
}
