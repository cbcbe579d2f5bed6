// Turns the coded vectors of this and other pictures into measurements of a field.
import { times, toIntegers } from '@framemend/kernels/assembly/lanes';
import { QUARTERS } from '../maths/vector';
import { CELL_SIZE, CONCEALED } from '../pictures/macroblock';
import { Field, supportOf } from './field';
import { Motion } from './motion';

/** Weights in `expected`, where `past` has 1. A bridge is surer from between the two pictures than from beyond. */
const INNER_BRIDGE_TRUST: f32 = 4;
const OUTER_BRIDGE_TRUST: f32 = 0.3;
/** A concealed vector's support, as a share of a received one's. */
const CONCEALED_SUPPORT: f32 = 0.5;
/** Motion that is only handed on from guess to guess dies down: each keeps this share of it. */
const FADING: f32 = 0.9;
/** The support of a vector whose prediction needed correcting. */
const RESIDUAL_SUPPORT: f32 = 0.8;
/** Support lost for each quarter sample between where a vector lands and the cell's centre. It only breaks ties. */
const OFF_CENTRE_COST: f32 = 0.001;

/** Offers `value` to the cell that lies `shift`, two integer lanes, away from (column, row). */
@inline
function land(field: Field, column: i32, row: i32, shift: v128, value: v128, support: f32): void {
  const half = (CELL_SIZE * QUARTERS) / 2;
  const x = i32x4.extract_lane(shift, 0) + half;
  const y = i32x4.extract_lane(shift, 1) + half;
  const offCentre = abs((x & (2 * half - 1)) - half) + abs((y & (2 * half - 1)) - half);
  field.offer(column + (x >> 5), row + (y >> 5), value, support * (1 - f32(offCentre) * OFF_CENTRE_COST));
}

/**
 * Follows each vector of one list of a picture to where its block is at the field's instant, and records it. Returns
 * how many. The arrays are those of `Macroblocks`, but for `rules`. That has three floats for each target: the support
 * of a vector into it (0 to ignore it), the share of the vector at which its block passes through the field's
 * picture, and the factor that turns it into the field's displacement.
 */
export function projectVectors(
  field: Field,
  states: usize,
  residuals: usize,
  references: usize,
  vectors: usize,
  rules: usize,
): i32 {
  const columns = field.columns;
  let count = 0;
  for (let row = 0, rows = field.rows; row < rows; row++) {
    const rowReferences = references + 4 * row * columns;
    const rowVectors = vectors + 16 * row * columns;
    for (let column = 0; column < columns; column++) {
      const target = i32(load<i8>(rowReferences + 2 * column));
      if (target < 0) continue;
      const rule = rules + target * 12;
      let support = load<f32>(rule);
      if (support === 0) continue;
      const address = (row >> 1) * (columns >> 1) + (column >> 1);
      const isGuess = load<u8>(states + address) === CONCEALED;
      if (isGuess) support *= CONCEALED_SUPPORT;
      else if (load<u8>(residuals + address)) support *= RESIDUAL_SUPPORT;
      const v = times(f32x4.convert_i32x4_s(v128.load16x4_s(rowVectors + 8 * column)), isGuess ? FADING : 1);
      const shift = toIntegers(f32x4.mul(v, v128.load32_splat(rule, 4)));
      land(field, column, row, shift, f32x4.mul(v, v128.load32_splat(rule, 8)), support);
      count++;
    }
  }
  return count;
}

/**
 * Makes `bridge` from `toCurrent` and `toAnchor`, and includes it in `expected`. `ratio` is the bridging picture's
 * time to the anchor over its time to the damaged picture.
 */
export function buildBridge(motion: Motion, ratio: f32): void {
  const toCurrent = motion.toCurrent;
  const bridge = motion.bridge;
  if (!toCurrent.present || !motion.toAnchor.present) return;
  toCurrent.complete();
  const toAnchor = new Field(bridge.columns / 2, bridge.rows / 2);
  toAnchor.bend(toCurrent, ratio, motion.toAnchor);
  for (let row = 0; row < bridge.rows; row++) {
    for (let column = 0; column < bridge.columns; column++) {
      const near = toCurrent.at(column, row);
      const far = toAnchor.at(column, row);
      land(bridge, column, row, toIntegers(near), f32x4.sub(far, near), supportOf(near) * supportOf(far));
    }
  }
  bridge.complete();
  motion.expected.include(bridge, ratio < 0 ? INNER_BRIDGE_TRUST : OUTER_BRIDGE_TRUST);
}
