// What the network is told about each examined cell. layout.ts names the features.
import { lanesAt, logarithm, times, toIntegers } from '@framemend/kernels/assembly/lanes';
import {
  Band,
  CELL_FEATURES,
  Candidate,
  CellFeature,
  Coding,
  EARLIER_FEATURES,
  FEATURES,
  LATER_FEATURES,
  PICTURE_FEATURES,
  PictureFeature,
  RECORD_FEATURES,
  VALUE_BITS,
  WitnessFeature,
} from '../layout';
import { UNKNOWN } from '../motion/cut';
import { lengthOf, supportOf } from '../motion/flow';
import { BACKWARD, CONCEALED, FORWARD, RESIDUAL } from '../pictures/image';
import { Side, Workspace } from '../workspace';
import { isDirect } from './choice';
import { measurePowers, pairFeature, powerFeature } from './powers';

/** Every feature is log2(1 + x) of some x, in these units: for samples of distance, flags and shares, and quantisers. */
const DISTANCE_UNIT: f32 = 0.25;
const FLAG: f32 = 3;
const QP_UNIT: f32 = 4;
const ONE = f32(1 << VALUE_BITS);

const values = memory.data(4 * FEATURES, 16);

@inline
function set(feature: i32, value: f32): void {
  store<f32>(values + 4 * feature, value);
}

@inline
function setFlag(feature: i32, flag: bool): void {
  set(feature, flag ? FLAG : 0);
}

function describeSide(space: Workspace, side: Side, first: i32, column: i32, row: i32): void {
  const grid = space.grid;
  const still = side.still;
  if (still) {
    const cell = still.cell(grid.cellAt(column, row));
    set(first + WitnessFeature.StillError, cell.error);
    set(first + WitnessFeature.StillDistance, abs(still.time - space.image.time) + f32(cell.streak));
  }
  const witness = side.witness;
  if (!witness) return;
  const flow = side.found;
  const entry = flow.at(column, row);
  const cell = witness.cell(grid.cellBeyond(column, row, entry));
  setFlag(first + WitnessFeature.Present, true);
  set(first + WitnessFeature.Distance, abs(witness.time - space.image.time));
  set(first + WitnessFeature.Support, FLAG * supportOf(entry));
  set(first + WitnessFeature.Speed, lengthOf(entry) / DISTANCE_UNIT);
  set(first + WitnessFeature.Roughness, flow.roughnessAt(column, row) / DISTANCE_UNIT);
  set(first + WitnessFeature.MovedBySearch, f32x4.extract_lane(entry, 3) / DISTANCE_UNIT);
  set(first + WitnessFeature.Error, cell.error);
  set(first + WitnessFeature.ErrorBefore, cell.errorBefore);
  setFlag(first + WitnessFeature.Intra, !cell.has(FORWARD | BACKWARD));
  setFlag(first + WitnessFeature.Concealed, cell.has(CONCEALED));
  setFlag(first + WitnessFeature.Residual, cell.has(RESIDUAL));
}

function describeCell(space: Workspace, column: i32, row: i32): void {
  const image = space.image;
  const number = space.grid.cellAt(column, row);
  const cell = image.cell(number);
  set(CELL_FEATURES + CellFeature.Error, cell.error);
  setFlag(CELL_FEATURES + CellFeature.Concealed, cell.has(CONCEALED));
  setFlag(CELL_FEATURES + CellFeature.Intra, !cell.has(FORWARD | BACKWARD));
  setFlag(CELL_FEATURES + CellFeature.Residual, cell.has(RESIDUAL));
  set(CELL_FEATURES + CellFeature.Streak, f32(cell.streak));
  set(CELL_FEATURES + CellFeature.Qp, f32(cell.qp) / QP_UNIT);
  setFlag(CELL_FEATURES + CellFeature.Direct, isDirect(space, column, row));
  setFlag(CELL_FEATURES + CellFeature.InB, image.coding === Coding.B);
  setFlag(CELL_FEATURES + CellFeature.InI, image.coding === Coding.I);
  setFlag(CELL_FEATURES + CellFeature.InLost, image.coding === Coding.Lost);
  const earlier = space.earlier.witness;
  const later = space.later.witness;
  if (!earlier || !later) return;
  const before = times(space.earlier.found.get(number), 1 / (earlier.time - image.time));
  const after = times(space.later.found.get(number), 1 / (later.time - image.time));
  set(CELL_FEATURES + CellFeature.Bend, lengthOf(f32x4.sub(before, after)) / DISTANCE_UNIT);
}

/** Gives every cell one of the picture's features: the mean of another. */
function average(space: Workspace, feature: PictureFeature, source: i32): void {
  const count = space.examined.count;
  let sum = 0;
  for (let slot = 0; slot < count; slot++) sum += load<i16>(space.recordOf(slot) + 2 * source, RECORD_FEATURES);
  for (let slot = 0; slot < count; slot++)
    store<i16>(space.recordOf(slot) + 2 * (PICTURE_FEATURES + feature), sum / count, RECORD_FEATURES);
}

@inline
function fixedAt(index: i32): v128 {
  return toIntegers(times(logarithm(lanesAt(values, index), 1), ONE));
}

/** Fills in the records' features, once their candidates are placed. */
export function describe(space: Workspace, recognised: f32): void {
  const examined = space.examined;
  // What is absent is so for the whole picture, and stays zero.
  memory.fill(values, 0, 4 * FEATURES);
  set(PICTURE_FEATURES + PictureFeature.Examined, (FLAG * FLAG * f32(examined.count)) / f32(space.grid.cells));
  if (recognised !== UNKNOWN) {
    set(PICTURE_FEATURES + PictureFeature.Recognised, FLAG * recognised);
    set(PICTURE_FEATURES + PictureFeature.Unrecognised, FLAG - FLAG * recognised);
  }
  for (let slot = 0; slot < examined.count; slot++) {
    const record = space.recordOf(slot);
    const column = examined.columnOf(slot);
    const row = examined.rowOf(slot);
    measurePowers(record, values);
    describeCell(space, column, row);
    describeSide(space, space.earlier, EARLIER_FEATURES, column, row);
    describeSide(space, space.later, LATER_FEATURES, column, row);
    for (let index = 0; index < FEATURES / 4; index += 2) {
      v128.store(record + 8 * index, i16x8.narrow_i32x4_s(fixedAt(index), fixedAt(index + 1)), RECORD_FEATURES);
    }
  }
  average(space, PictureFeature.LaterDetail, powerFeature(Band.Middle, Candidate.Later));
  average(space, PictureFeature.LaterLevel, powerFeature(Band.Level, Candidate.Later));
  average(space, PictureFeature.EarlierLevel, powerFeature(Band.Level, Candidate.Earlier));
  average(space, PictureFeature.StillsApart, pairFeature(Band.Level, Candidate.StillEarlier, Candidate.StillLater));
}
