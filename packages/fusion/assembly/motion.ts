// What the vectors of this and other pictures say about the motion in the hole. Unless its comment says otherwise, a
// field holds displacements from the damaged picture to the anchor.
import { Field, supportOf } from './field';
import { toIntegers } from './lanes';
import { CELL_SIZE, CONCEALED, mbHeight, mbWidth, reserve } from './scene';
import { QUARTERS } from './vector';

/** The picture's own vectors, and those found by matching the samples around the holes. */
export const own = new Field();
/** The motion of earlier pictures, carried forward. */
export const past = new Field();
/** The motion of later pictures, carried back. */
export const ahead = new Field();
/** From a picture that predicts from both this one and the anchor: the difference of its two vectors. */
export const bridge = new Field();
/** The other view's motion, carried across. */
export const carried = new Field();
/** The mean of `past`, `ahead`, `bridge` and `carried`. */
export const expected = new Field();
/** `expected`, bent to agree with `own`. */
export const corrected = new Field();
/** The plane that fits `own` best. */
export const camera = new Field();
/** `expected`, plus the plane that fits its difference from `own` best. */
export const drifted = new Field();
/** The picture's own vectors into the other view. */
export const codedDisparity = new Field();
/** Displacements into the other view, found by matching the two views' anchors. */
export const disparity = new Field();
/** The coded motion of the other view, in its own coordinates. */
export const otherMotion = new Field();
/** The bridging picture's vectors to the damaged picture and to the anchor, in its own coordinates. */
const toCurrent = new Field();
const toAnchor = new Field();
const toAnchorBent = new Field();

/** The first seven are in the order of the host's `FieldRole`. */
export const fields: StaticArray<Field> = [
  own,
  past,
  ahead,
  codedDisparity,
  otherMotion,
  toCurrent,
  toAnchor,
  toAnchorBent,
  bridge,
  carried,
  disparity,
  expected,
  corrected,
  camera,
  drifted,
];

/** Weights in `expected`, where `past` has 1. A bridge is surer from between the two pictures than from beyond. */
const AHEAD_TRUST: f32 = 1;
const INNER_BRIDGE_TRUST: f32 = 4;
const OUTER_BRIDGE_TRUST: f32 = 0.3;
const CARRIED_TRUST: f32 = 20;
/** A concealed vector's support, as a share of a received one's. */
const CONCEALED_SUPPORT: f32 = 0.5;
/** And that of a vector whose prediction needed correcting. */
const RESIDUAL_SUPPORT: f32 = 0.8;
/** Support lost for each quarter sample between where a vector lands and the cell's centre. It only breaks ties. */
const OFF_CENTRE_COST: f32 = 0.001;
const MAX_TARGETS = 128;

/** One list of a picture's vectors, as the host copies it in. The layout is that of `Macroblocks`. */
@unmanaged
export class CodedVectors {
  state: usize = 0;
  residual: usize = 0;
  reference: usize = 0;
  vectors: usize = 0;
  /**
   * Three floats for each target: the support of a vector into it (0 to ignore it), the share of the vector at which
   * its block passes through the field's picture, and the factor that turns it into the field's displacement.
   */
  rules: usize = 0;

  open(): void {
    const count = mbWidth * mbHeight;
    this.state = reserve(count);
    this.residual = reserve(count);
    this.reference = reserve(count * 16);
    this.vectors = reserve(count * 64);
    this.rules = reserve(MAX_TARGETS * 12);
  }
}

export const coded = new CodedVectors();

/** Offers `value` to the cell that lies `shift`, two integer lanes, away from (column, row). */
@inline
function land(field: Field, column: i32, row: i32, shift: v128, value: v128, support: f32): void {
  const half = (CELL_SIZE * QUARTERS) / 2;
  const x = i32x4.extract_lane(shift, 0) + half;
  const y = i32x4.extract_lane(shift, 1) + half;
  const offCentre = abs((x & (2 * half - 1)) - half) + abs((y & (2 * half - 1)) - half);
  field.offer(column + (x >> 5), row + (y >> 5), value, support * (1 - f32(offCentre) * OFF_CENTRE_COST));
}

/** Follows each vector of `coded` to where its block is at the field's instant, and records it. Returns how many. */
export function project(field: Field): i32 {
  const columns = 2 * mbWidth;
  let count = 0;
  for (let row = 0; row < 2 * mbHeight; row++) {
    const references = coded.reference + 4 * row * columns;
    const vectors = coded.vectors + 16 * row * columns;
    for (let column = 0; column < columns; column++) {
      const target = i32(load<i8>(references + 2 * column));
      if (target < 0) continue;
      const rule = coded.rules + target * 12;
      let support = load<f32>(rule);
      if (support === 0) continue;
      const address = (row >> 1) * mbWidth + (column >> 1);
      if (load<u8>(coded.state + address) === CONCEALED) support *= CONCEALED_SUPPORT;
      else if (load<u8>(coded.residual + address)) support *= RESIDUAL_SUPPORT;
      const v = f32x4.convert_i32x4_s(v128.load16x4_s(vectors + 8 * column));
      const shift = toIntegers(f32x4.mul(v, v128.load32_splat(rule, 4)));
      land(field, column, row, shift, f32x4.mul(v, v128.load32_splat(rule, 8)), support);
      count++;
    }
  }
  return count;
}

/** `ratio` is the bridging picture's time to the anchor over its time to the damaged picture. */
export function buildBridge(ratio: f32): void {
  if (!toCurrent.present || !toAnchor.present) return;
  toCurrent.complete();
  toAnchorBent.bend(toCurrent, ratio, toAnchor);
  for (let row = 0; row < 2 * mbHeight; row++) {
    for (let column = 0; column < 2 * mbWidth; column++) {
      const near = toCurrent.at(column, row);
      const far = toAnchorBent.at(column, row);
      land(bridge, column, row, toIntegers(near), f32x4.sub(far, near), supportOf(near) * supportOf(far));
    }
  }
  bridge.complete();
  expected.include(bridge, ratio < 0 ? INNER_BRIDGE_TRUST : OUTER_BRIDGE_TRUST);
}

export function expectMotion(): void {
  past.complete();
  ahead.complete();
  expected.include(past, 1);
  expected.include(ahead, AHEAD_TRUST);
}

export function expectCarriedMotion(): void {
  carried.complete();
  expected.include(carried, CARRIED_TRUST);
}

export function correctMotion(): void {
  if (own.present) corrected.bend(expected, 1, own);
  own.complete();
}

/** The field to rely on if only one may be used. */
export function bestField(): Field {
  if (corrected.present) return corrected;
  return expected.present ? expected : own;
}
