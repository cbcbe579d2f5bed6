// From features to the weight of each candidate in each band.
import { fromLogarithm, powerOfTwo, times, toIntegers, total } from '@framemend/kernels/assembly/lanes';
import {
  BANDS,
  Candidate,
  ERROR_OUTPUT,
  FEATURES,
  OUTPUTS_PER_BAND,
  TILE_CELLS,
  TILE_COLUMNS,
  VALUE_BITS,
  WIDTH,
} from '../layout';
import { DAMAGED } from '../pictures/image';
import { Workspace } from '../workspace';
import { GROUP, GROUP_BYTES } from './features';
import { FIRST_LAYER, LAST_LAYER, MIXING_LAYER, UNIT_BYTES, applyLayer, layerOf } from './network';

/** The weights of a row of a tile's cells. */
export const ROW_BYTES = 16 * BANDS * Candidate.COUNT;
const LOWEST_EXPONENT: f32 = -20;

const scores = memory.data(UNIT_BYTES, 16);
const shares = memory.data(4 * OUTPUTS_PER_BAND, 16);

@inline
function scoresAt(at: usize): v128 {
  return times(f32x4.convert_i32x4_s(v128.load16x4_s(at)), 1 / f32(1 << VALUE_BITS));
}

/** Turns a band's scores, which are logarithms to base 2, into `shares` in 15 bits. */
function softmax(band: usize): void {
  const first = scoresAt(band);
  const second = f32x4.replace_lane(scoresAt(band + 8), 3, f32.MIN_SAFE_INTEGER);
  let highest = f32x4.pmax(first, second);
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 1, 0, 3, 2));
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 2, 3, 0, 1));
  const low = powerOfTwo(f32x4.pmax(f32x4.sub(first, highest), f32x4.splat(LOWEST_EXPONENT)));
  const high = powerOfTwo(f32x4.pmax(f32x4.sub(second, highest), f32x4.splat(LOWEST_EXPONENT)));
  const scale = f32x4.div(f32x4.splat(32767), total(f32x4.add(low, high)));
  v128.store(shares, toIntegers(f32x4.mul(low, scale)));
  v128.store(shares, toIntegers(f32x4.mul(high, scale)), 16);
}

/** Fills in `weights`, and each damaged cell's error as it will be. */
export function weigh(space: Workspace, network: usize): void {
  const tiles = space.tiles;
  const activations = space.activations;
  activations.clear();
  for (let place = 0; place < tiles.cells; place++) {
    const column = tiles.columnOf(place);
    const row = tiles.rowOf(place);
    const features = space.features + (place / GROUP) * GROUP_BYTES + 4 * (place % GROUP);
    applyLayer(layerOf(network, FIRST_LAYER), features, 4 * GROUP, FEATURES, activations.at(0, column, row), 0);
  }
  activations.lookAround(network);
  for (let place = 0; place < tiles.cells; place++) {
    const column = tiles.columnOf(place);
    const row = tiles.rowOf(place);
    const weights = space.weights + (place / TILE_COLUMNS) * ROW_BYTES + 2 * (place % TILE_COLUMNS);
    const cell = space.image.cell(space.grid.cellAt(column, row));
    const isDamaged = cell.has(DAMAGED);
    if (isDamaged) {
      activations.merge(layerOf(network, MIXING_LAYER), 0, column, row);
      applyLayer(layerOf(network, LAST_LAYER), activations.at(0, column, row), 4, WIDTH, scores, i16.MIN_VALUE);
      if (column < space.grid.columns)
        cell.error = f32x4.extract_lane(fromLogarithm(scoresAt(scores + 2 * ERROR_OUTPUT)), 0);
    }
    for (let band = 0; band < BANDS; band++) {
      if (isDamaged) softmax(scores + 2 * band * OUTPUTS_PER_BAND);
      for (let candidate = 0; candidate < Candidate.COUNT; candidate++) {
        store<i16>(
          weights + 16 * (band * Candidate.COUNT + candidate),
          isDamaged ? load<i32>(shares + 4 * candidate, 4) : 0,
        );
      }
    }
  }
}
