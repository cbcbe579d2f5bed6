// What the network is told about each cell. layout.ts names the features.
import { lanesAt, logarithm, setLanes, times } from '@framemend/kernels/assembly/lanes';
import { quantise } from '@framemend/kernels/assembly/fixed-point';
import {
  BANDS,
  CELL_FEATURES,
  Candidate,
  CellFeature,
  Coding,
  EARLIER_FEATURES,
  FEATURES,
  LATER_FEATURES,
  PAIRS,
  PAIR_FEATURES,
  PICTURE_FEATURES,
  POWER_FEATURES,
  PictureFeature,
  TILE_CELLS,
  TILE_COLUMNS,
  WitnessFeature,
} from '../layout';
import { lengthOf, supportOf } from '../motion/flow';
import { BACKWARD, CONCEALED, DAMAGED, FORWARD, RESIDUAL } from '../pictures/image';
import { Side, Workspace } from '../workspace';
import { meanProducts } from './products';

/** Four cells side by side are described at once, one in each lane. */
export const GROUP = 4;
export const GROUP_BYTES = 2 * FEATURES * GROUP;

/** Every feature is log2(1 + x / unit) of some x. A power, or a distance in samples, below its unit is as good as none. */
const POWER_UNIT: f32 = 0.25;
const DISTANCE_UNIT: f32 = 0.25;
/** For flags and shares, and for quantisation parameters. */
const FLAG: f32 = 3;
const QP_UNIT: f32 = 4;

const values = memory.data(16 * FEATURES, 16);
const powers = memory.data(16 * Candidate.COUNT, 16);

@inline
function set(feature: i32, lane: i32, value: f32): void {
  store<f32>(values + 16 * feature + 4 * lane, value);
}

@inline
function setFlag(feature: i32, lane: i32, flag: bool): void {
  set(feature, lane, flag ? FLAG : 0);
}

/** Pairs are numbered as (1, 0), (2, 0), (2, 1) and so on. */
@inline
function pairFeature(first: i32, second: i32, band: i32): i32 {
  return PAIR_FEATURES + (band >> 1) * PAIRS + (first * (first - 1)) / 2 + second;
}

function describeBand(space: Workspace, band: i32, column: i32, row: i32): void {
  for (let first = 0; first < Candidate.COUNT; first++) {
    const isPresent = space.isPresent(first);
    const plane = space.pyramid(first).level(band);
    const power = isPresent ? meanProducts(plane, plane, band, column, row) : f32x4.splat(0);
    setLanes(powers, first, power);
    setLanes(values, POWER_FEATURES + first * BANDS + band, times(power, 1 / POWER_UNIT));
    for (let second = 0; second < first && isPresent; second++) {
      if (!space.isPresent(second)) continue;
      const product = meanProducts(plane, space.pyramid(second).level(band), band, column, row);
      const apart = f32x4.pmax(f32x4.sub(f32x4.add(power, lanesAt(powers, second)), times(product, 2)), f32x4.splat(0));
      const feature = pairFeature(first, second, band);
      setLanes(values, feature, f32x4.add(lanesAt(values, feature), times(apart, 1 / POWER_UNIT)));
    }
  }
}

function describeSide(space: Workspace, side: Side, first: i32, lane: i32, column: i32, row: i32): void {
  const grid = space.grid;
  const still = side.still;
  if (still) {
    const cell = still.cell(grid.cellAt(column, row));
    set(first + WitnessFeature.StillError, lane, cell.error);
    set(first + WitnessFeature.StillDistance, lane, abs(still.time - space.image.time) + f32(cell.streak));
  }
  const witness = side.witness;
  if (!witness) return;
  const flow = side.flow;
  const entry = flow.at(column, row);
  const cell = witness.cell(grid.cellBeyond(column, row, entry));
  const across =
    lengthOf(f32x4.sub(flow.at(column - 1, row), entry)) + lengthOf(f32x4.sub(flow.at(column + 1, row), entry));
  const down =
    lengthOf(f32x4.sub(flow.at(column, row - 1), entry)) + lengthOf(f32x4.sub(flow.at(column, row + 1), entry));
  setFlag(first + WitnessFeature.Present, lane, true);
  set(first + WitnessFeature.Distance, lane, abs(witness.time - space.image.time));
  set(first + WitnessFeature.Support, lane, FLAG * supportOf(entry));
  set(first + WitnessFeature.Speed, lane, lengthOf(entry) / DISTANCE_UNIT);
  set(first + WitnessFeature.Roughness, lane, (across + down) / DISTANCE_UNIT);
  set(first + WitnessFeature.MovedBySearch, lane, f32x4.extract_lane(entry, 3) / DISTANCE_UNIT);
  set(first + WitnessFeature.Error, lane, cell.error);
  set(first + WitnessFeature.ErrorBefore, lane, cell.errorBefore);
  setFlag(first + WitnessFeature.Intra, lane, !cell.has(FORWARD | BACKWARD));
  setFlag(first + WitnessFeature.Concealed, lane, cell.has(CONCEALED));
  setFlag(first + WitnessFeature.Residual, lane, cell.has(RESIDUAL));
}

function describeCell(space: Workspace, lane: i32, column: i32, row: i32): void {
  const image = space.image;
  const number = space.grid.cellAt(column, row);
  const cell = image.cell(number);
  set(CELL_FEATURES + CellFeature.Error, lane, cell.error);
  setFlag(CELL_FEATURES + CellFeature.Damaged, lane, cell.has(DAMAGED));
  setFlag(CELL_FEATURES + CellFeature.Concealed, lane, cell.has(CONCEALED));
  setFlag(CELL_FEATURES + CellFeature.Intra, lane, !cell.has(FORWARD | BACKWARD));
  setFlag(CELL_FEATURES + CellFeature.Residual, lane, cell.has(RESIDUAL));
  set(CELL_FEATURES + CellFeature.Streak, lane, f32(cell.streak));
  set(CELL_FEATURES + CellFeature.Qp, lane, f32(cell.qp) / QP_UNIT);
  setFlag(CELL_FEATURES + CellFeature.Direct, lane, load<bool>(space.direct + number));
  setFlag(CELL_FEATURES + CellFeature.InB, lane, image.coding === Coding.B);
  setFlag(CELL_FEATURES + CellFeature.InI, lane, image.coding === Coding.I);
  setFlag(CELL_FEATURES + CellFeature.InLost, lane, image.coding === Coding.Lost);
  const earlier = space.earlier.witness;
  const later = space.later.witness;
  if (!earlier || !later) return;
  const before = times(space.earlier.flow.get(number), 1 / (earlier.time - image.time));
  const after = times(space.later.flow.get(number), 1 / (later.time - image.time));
  set(CELL_FEATURES + CellFeature.Bend, lane, lengthOf(f32x4.sub(before, after)) / DISTANCE_UNIT);
}

/** The feature of which one of the picture's is the mean. */
function sourceOf(feature: PictureFeature): i32 {
  if (feature === PictureFeature.LaterDetail) return POWER_FEATURES + Candidate.Later * BANDS + 1;
  if (feature === PictureFeature.LaterLevel) return POWER_FEATURES + Candidate.Later * BANDS + BANDS - 1;
  if (feature === PictureFeature.EarlierLevel) return POWER_FEATURES + Candidate.Earlier * BANDS + BANDS - 1;
  return pairFeature(Candidate.StillEarlier, Candidate.StillLater, BANDS - 1);
}

@inline
function stored(group: usize, feature: i32): usize {
  return group + 16 * (feature >> 1) + 2 * (feature & 1);
}

function describePicture(space: Workspace): void {
  const end = space.features + (space.tiles.cells * GROUP_BYTES) / GROUP;
  for (let feature = 0; feature < PictureFeature.COUNT; feature++) {
    const source = sourceOf(feature);
    let sum = 0;
    for (let group = space.features; group < end; group += GROUP_BYTES) sum += load<i16>(stored(group, source));
    const mean = sum / (space.tiles.cells / GROUP);
    for (let group = space.features; group < end; group += GROUP_BYTES) {
      for (let lane = 0; lane < GROUP; lane++) store<i16>(stored(group, PICTURE_FEATURES + feature) + 4 * lane, mean);
    }
  }
}

/** Fills in `features`, once the candidates' luma is split into bands. */
export function describe(space: Workspace): void {
  const tiles = space.tiles;
  for (let place = 0; place < tiles.cells; place += GROUP) {
    const column = tiles.columnOf(place);
    const row = tiles.rowOf(place);
    for (let feature = 0; feature < FEATURES; feature++) setLanes(values, feature, f32x4.splat(0));
    for (let band = 0; band < BANDS; band++) describeBand(space, band, column, row);
    for (let lane = 0; lane < GROUP; lane++) {
      describeCell(space, lane, column + lane, row);
      describeSide(space, space.earlier, EARLIER_FEATURES, lane, column + lane, row);
      describeSide(space, space.later, LATER_FEATURES, lane, column + lane, row);
    }
    for (let feature = 0; feature < FEATURES; feature++)
      setLanes(values, feature, logarithm(lanesAt(values, feature), 1));
    quantise(values, FEATURES, space.features + (place / GROUP) * GROUP_BYTES);
  }
  describePicture(space);
}
