// Block matching: the vector that makes a reference look most like some rectangles of a template patch.
import { Frame, anchor, firstTap, second, secondTap, stride } from './frame';
import { sumOf } from './lanes';
import { vectorToSecond } from './options';
import { PATCH_BYTES, ROW_BYTES, fetchBlock, patchX, patchY } from './patch';
import { QUARTERS, Vector, plus, scaled, vector } from './vector';

const MAX_RECTANGLES = 4;
const TRIED_SLOTS = 64;
/** A vector must cost this much less than the best so far to replace it, so that noise does not pull it about. */
const REQUIRED_GAIN: f32 = 0.99;
const MAX_MOVES = 6;
/** A mean squared error above which refinement starts with long steps. */
const POOR_MATCH: f32 = 40;
/** A mean squared error that is not worth improving. */
const PERFECT_MATCH: f32 = 0.25;

const rectangles = memory.data(MAX_RECTANGLES * 4);
const tried = memory.data(TRIED_SLOTS * 4, 16);
const twinPatch = memory.data(PATCH_BYTES, 16);
let rectangleCount = 0;
let area = 0;
let template: usize = 0;
let searched: Frame = changetype<Frame>(0);
let offsetShare: f32 = 0;

export let bestVector: Vector = 0;
/** Its mean squared error. */
export let bestCost: f32 = 0;

/** `ignoredOffset` is the share, from 0 to 1, of a difference in mean brightness that does not count as an error. */
export function beginSearch(patch: usize, frame: Frame, ignoredOffset: f32): void {
  template = patch;
  searched = frame;
  offsetShare = ignoredOffset;
  rectangleCount = 0;
  area = 0;
  bestVector = 0;
  bestCost = f32.MAX_VALUE;
  for (let at = 0; at < TRIED_SLOTS * 4; at += 16) v128.store(tried + at, i32x4.splat(i32.MIN_VALUE));
}

/** A search of the anchor with no fixed template: it is compared with `second` along the same straight path. */
export function beginTwinSearch(): void {
  beginSearch(twinPatch, anchor, 0);
}

/** Adds a rectangle of the patch to the template. Its width is a multiple of 8, its height of 2. */
export function matchOver(x: i32, y: i32, width: i32, height: i32): void {
  store<i32>(rectangles + rectangleCount++ * 4, x | (y << 8) | (width << 16) | (height << 24));
  area += width * height;
}

function wasTried(v: Vector): bool {
  const slot = tried + ((v * 0x9e3779b1) >>> 26) * 4;
  if (load<i32>(slot) === v) return true;
  store<i32>(slot, v);
  return false;
}

/** Keeps `v` if it matches best so far. */
export function tryVector(v: Vector): void {
  if (wasTried(v)) return;
  let squares = i32x4.splat(0);
  let sums = i32x4.splat(0);
  for (let rectangle = rectangles; rectangle < rectangles + rectangleCount * 4; rectangle += 4) {
    const x = i32(load<u8>(rectangle));
    const y = i32(load<u8>(rectangle, 1));
    const width = i32(load<u8>(rectangle, 2));
    const height = i32(load<u8>(rectangle, 3));
    if (template === twinPatch) fetchBlock(twinPatch, second, vectorToSecond(v), x, y, width, height);
    searched.locate(patchX + x, patchY + y, v);
    const step = stride;
    const gap = secondTap - firstTap;
    for (let column = 0; column < width; column += 8) {
      let from = firstTap + column;
      let wanted = template + y * ROW_BYTES + (x + column) * 2;
      let sum = i16x8.splat(0);
      for (const end = wanted + height * ROW_BYTES; wanted < end; wanted += ROW_BYTES, from += step) {
        const error = i16x8.sub(v128.load(wanted), i16x8.avgr_u(v128.load8x8_u(from), v128.load8x8_u(from + gap)));
        squares = i32x4.add(squares, i32x4.dot_i16x8_s(error, error));
        sum = i16x8.add(sum, error);
      }
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(sum));
    }
  }
  const perSample = f32(1) / f32(area);
  const offset = sumOf(f32x4.convert_i32x4_s(sums)) * perSample;
  const cost = sumOf(f32x4.convert_i32x4_s(squares)) * perSample - offsetShare * offset * offset;
  if (cost >= bestCost * REQUIRED_GAIN) return;
  bestVector = v;
  bestCost = cost;
}

/** Tries a row of vectors on both sides of `centre`, `step` apart. */
export function scan(centre: Vector, step: Vector, count: i32): void {
  const back = scaled(step, -1);
  for (let index = 0, forward = centre, backward = centre; index < count; index++) {
    forward = plus(forward, step);
    backward = plus(backward, back);
    tryVector(forward);
    tryVector(backward);
  }
}

/** Walks downhill from the best vector, in steps that shrink to a quarter sample. */
export function refine(): void {
  for (let step = bestCost > POOR_MATCH ? 4 * QUARTERS : QUARTERS; step > 0; step >>= 1) {
    for (let move = 0; move < MAX_MOVES && bestCost > PERFECT_MATCH; move++) {
      const start = bestVector;
      tryVector(plus(start, vector(step, 0)));
      if (bestVector === start) tryVector(plus(start, vector(-step, 0)));
      const turn = bestVector;
      tryVector(plus(turn, vector(0, step)));
      if (bestVector === turn) tryVector(plus(turn, vector(0, -step)));
      if (bestVector === start) break;
    }
  }
}
