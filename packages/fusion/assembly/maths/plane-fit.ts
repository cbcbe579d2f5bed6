// Weighted least squares for a plane, value = level + slopeX * x + slopeY * y, in each float lane at once.
import { times } from '@framemend/kernels/assembly/lanes';

/** Pulls slopes towards 0 as much as points spread over this share of the picture would hold them. */
const SLOPE_RIDGE: f32 = 0.05;

function determinant(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, d), f32x4.mul(b, c));
}

/** It starts as the plane that is 0 everywhere. */
@unmanaged
export class PlaneFit {
  private level: v128 = f32x4.splat(0);
  private slopeX: v128 = f32x4.splat(0);
  private slopeY: v128 = f32x4.splat(0);

  /** Weighted sums over the points: of 1, of their places and values, and of the products of those. */
  private weight: v128 = f32x4.splat(f32.EPSILON);
  private x: v128 = f32x4.splat(0);
  private y: v128 = f32x4.splat(0);
  private xx: v128 = f32x4.splat(0);
  private xy: v128 = f32x4.splat(0);
  private yy: v128 = f32x4.splat(0);
  private value: v128 = f32x4.splat(0);
  private valueX: v128 = f32x4.splat(0);
  private valueY: v128 = f32x4.splat(0);

  at(x: f32, y: f32): v128 {
    return f32x4.add(this.level, f32x4.add(times(this.slopeX, x), times(this.slopeY, y)));
  }

  /** `x` and `y` run from 0 to 1. */
  addPoint(x: f32, y: f32, value: v128, weight: v128): void {
    const weighted = f32x4.mul(weight, value);
    this.weight = f32x4.add(this.weight, weight);
    this.x = f32x4.add(this.x, times(weight, x));
    this.y = f32x4.add(this.y, times(weight, y));
    this.xx = f32x4.add(this.xx, times(weight, x * x));
    this.xy = f32x4.add(this.xy, times(weight, x * y));
    this.yy = f32x4.add(this.yy, times(weight, y * y));
    this.value = f32x4.add(this.value, weighted);
    this.valueX = f32x4.add(this.valueX, times(weighted, x));
    this.valueY = f32x4.add(this.valueY, times(weighted, y));
  }

  /** Fits the plane to the points that were added, and forgets them. */
  solve(): void {
    const x = this.x;
    const y = this.y;
    const ridge = f32x4.splat(SLOPE_RIDGE * SLOPE_RIDGE);
    const xx = f32x4.add(this.covariance(this.xx, x, x), ridge);
    const xy = this.covariance(this.xy, x, y);
    const yy = f32x4.add(this.covariance(this.yy, y, y), ridge);
    const vx = this.covariance(this.valueX, this.value, x);
    const vy = this.covariance(this.valueY, this.value, y);
    this.slopeX = f32x4.div(determinant(vx, xy, vy, yy), determinant(xx, xy, xy, yy));
    this.slopeY = f32x4.div(determinant(xx, vx, xy, vy), determinant(xx, xy, xy, yy));
    const tilt = f32x4.add(f32x4.mul(this.slopeX, this.mean(x)), f32x4.mul(this.slopeY, this.mean(y)));
    this.level = f32x4.sub(this.mean(this.value), tilt);

    this.weight = f32x4.splat(f32.EPSILON);
    this.x = this.y = this.xx = this.xy = this.yy = this.value = this.valueX = this.valueY = f32x4.splat(0);
  }

  private mean(sum: v128): v128 {
    return f32x4.div(sum, this.weight);
  }

  private covariance(products: v128, a: v128, b: v128): v128 {
    return f32x4.sub(this.mean(products), f32x4.mul(this.mean(a), this.mean(b)));
  }
}
