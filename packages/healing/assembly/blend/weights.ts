// From features to the weight of each candidate in each band.
import { powerOfTwo, times, toIntegers, total } from '@framemend/kernels/assembly/lanes';
import {
  Band,
  Candidate,
  Coding,
  ERROR_OUTPUT,
  FEATURES,
  OUTPUTS_PER_BAND,
  RECORD_FEATURES,
  RECORD_WEIGHTS,
  VALUE_BITS,
  WIDTH,
} from '../layout';
import { Workspace } from '../workspace';
import { FIRST_LAYER, LAST_LAYER, MIXING_LAYER, UNIT_BYTES, applyLayer, layerOf } from './network';

const LOWEST_EXPONENT: f32 = -20;
const MAX_ERROR: f32 = 255 * 255;

const scores = memory.data(UNIT_BYTES, 16);

@inline
function scoresAt(at: usize): v128 {
  return times(f32x4.convert_i32x4_s(v128.load16x4_s(at)), 1 / f32(1 << VALUE_BITS));
}

/** From a band's scores, which are logarithms to base 2, to the candidates' weights. Those under `least` are dropped. */
function softmax(band: usize, least: f32): v128 {
  const first = scoresAt(band);
  const second = f32x4.replace_lane(scoresAt(band + 8), 3, f32.MIN_SAFE_INTEGER);
  let highest = f32x4.pmax(first, second);
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 1, 0, 3, 2));
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 2, 3, 0, 1));
  let low = powerOfTwo(f32x4.pmax(f32x4.sub(first, highest), f32x4.splat(LOWEST_EXPONENT)));
  let high = powerOfTwo(f32x4.pmax(f32x4.sub(second, highest), f32x4.splat(LOWEST_EXPONENT)));
  // The highest is 1, and always stays.
  const floor = f32x4.pmin(times(total(f32x4.add(low, high)), least), f32x4.splat(0.5));
  low = v128.and(low, f32x4.gt(low, floor));
  high = v128.and(high, f32x4.gt(high, floor));
  const scale = f32x4.div(f32x4.splat(32767), total(f32x4.add(low, high)));
  const weights = i16x8.narrow_i32x4_s(toIntegers(f32x4.mul(low, scale)), toIntegers(f32x4.mul(high, scale)));
  // The first is the picture's own, whose difference from itself needs no weight.
  return v128.shuffle<i16>(weights, i16x8.splat(0), 1, 2, 3, 4, 5, 6, 8, 8);
}

function errorLeft(before: f32): f32 {
  const exponent = min(
    abs(LOWEST_EXPONENT),
    max(LOWEST_EXPONENT, f32x4.extract_lane(scoresAt(scores + 2 * ERROR_OUTPUT), 0)),
  );
  return min<f32>(max<f32>((before + 1) * f32x4.extract_lane(powerOfTwo(f32x4.splat(exponent)), 0) - 1, 0), MAX_ERROR);
}

/** Fills in the records' weights, and each examined cell's error as it will be. */
export function weigh(space: Workspace, network: usize, leastWeight: f32): void {
  const examined = space.examined;
  const activations = space.activations;
  activations.clear();
  for (let slot = 0; slot < examined.count; slot++) {
    const units = activations.add(examined.columnOf(slot), examined.rowOf(slot));
    applyLayer(layerOf(network, FIRST_LAYER), space.recordOf(slot) + RECORD_FEATURES, FEATURES, units, 0);
  }
  activations.lookAround(network);
  for (let slot = 0; slot < examined.count; slot++) {
    const column = examined.columnOf(slot);
    const row = examined.rowOf(slot);
    const weights = space.recordOf(slot) + RECORD_WEIGHTS;
    activations.merge(layerOf(network, MIXING_LAYER), 0, column, row);
    applyLayer(layerOf(network, LAST_LAYER), activations.at(0, column, row), WIDTH, scores, i16.MIN_VALUE);
    for (let band = 0; band < Band.Count; band++)
      v128.store(weights + 16 * band, softmax(scores + 2 * band * OUTPUTS_PER_BAND, leastWeight));
    // Blur would lower the squared error of a made picture further, but a sharp guess looks better.
    const firstSharp = space.image.coding === Coding.Lost ? Band.Fine : Band.Level;
    for (let band = firstSharp; band < Band.Count; band++) store<i16>(weights + 16 * band + 2 * Candidate.Blank, 0);
    const cell = space.image.cell(space.grid.cellAt(column, row));
    cell.error = errorLeft(cell.error);
  }
}
