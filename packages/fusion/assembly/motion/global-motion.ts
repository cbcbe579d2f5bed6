// Motion that holds for the whole picture, as a camera's does. Deep in a large hole it is often all there is to go by.
import { lanesAt, setLanes, sumOf, times } from '@framemend/kernels/assembly/lanes';
import { PlaneFit } from '../maths/plane-fit';
import { reserve } from '../memory';
import { Frame } from '../pictures/frame';
import { CELL_SIZE } from '../pictures/macroblock';
import { Scene } from '../pictures/scene';
import { Field, isMeasured } from './field';
import { Motion } from './motion';

/** A cell whose samples change by this much a step, as a mean square, shows its motion along that axis half reliably. */
const FAIR_TEXTURE: f32 = 12;
/** The vectors of cells that are less reliable than this along both axes together are forgotten. */
const LEAST_RELIABILITY: f32 = 0.3;
const LEAST_WITNESSES = 16;
const MOST_WITNESSES = 1000;
/** The misfit, in quarter samples, at which a cell has half its weight: in the first round of a fit, and in the last. */
const FIRST_TOLERANCE: f32 = 128;
const LAST_TOLERANCE: f32 = 4;

/** The reliable cells of a field. */
@unmanaged
class Witnesses {
  /** For each: its column and row as integers, then its reliability across and down. */
  readonly cells: usize;
  count: i32 = 0;

  constructor(readonly field: Field) {
    this.cells = reserve(field.columns * field.rows * 16);
  }

  add(column: i32, row: i32, reliability: v128): void {
    setLanes(this.cells, this.count++, i32x4.replace_lane(i32x4.replace_lane(reliability, 0, column), 1, row));
  }
}

/** How well a cell of the picture shows motion across and down, from 0 to 1, in the last two lanes. */
function reliabilityOf(frame: Frame, column: i32, row: i32): v128 {
  const stride = frame.stride;
  let across = i32x4.splat(0);
  let down = across;
  let at = frame.luma + (row * stride + column) * CELL_SIZE;
  for (let y = 0; y < CELL_SIZE; y += 2, at += 2 * stride) {
    const samples = v128.load8x8_u(at);
    const sideways = i16x8.sub(samples, v128.shuffle<i16>(samples, samples, 1, 2, 3, 4, 5, 6, 7, 6));
    const downward = i16x8.sub(samples, v128.load8x8_u(at + stride));
    across = i32x4.add(across, i32x4.dot_i16x8_s(sideways, sideways));
    down = i32x4.add(down, i32x4.dot_i16x8_s(downward, downward));
  }
  const texture = times(
    f32x4(0, 0, sumOf(f32x4.convert_i32x4_s(across)), sumOf(f32x4.convert_i32x4_s(down))),
    1.0 / 32,
  );
  return f32x4.div(texture, f32x4.add(texture, f32x4.splat(FAIR_TEXTURE)));
}

/** Lists the reliable cells of the witnesses' field, or with `forget` removes the others from it. */
function siftCells(scene: Scene, witnesses: Witnesses, forget: bool): void {
  const field = witnesses.field;
  for (let row = 0; row < field.rows; row++) {
    for (let column = 0; column < field.columns; column++) {
      if (!scene.isKnown(column >> 1, row >> 1) || !isMeasured(field.at(column, row))) continue;
      const reliability = reliabilityOf(scene.current, column, row);
      if (sumOf(reliability) < LEAST_RELIABILITY) {
        if (forget) field.forget(column, row);
      } else if (!forget) {
        witnesses.add(column, row, reliability);
      }
    }
  }
}

/** Fits the plane again, to the witnesses minus `base`. Returns the share of them that agreed with it before. */
function refit(witnesses: Witnesses, base: Field | null, tolerance: f32, plane: PlaneFit): f32 {
  const field = witnesses.field;
  const count = witnesses.count;
  const step = 1 + count / MOST_WITNESSES;
  let agreeing: f32 = 0;
  for (let index = 0; index < count; index += step) {
    const witness = lanesAt(witnesses.cells, index);
    const column = i32x4.extract_lane(witness, 0);
    const row = i32x4.extract_lane(witness, 1);
    const x = f32(column) / f32(field.columns);
    const y = f32(row) / f32(field.rows);
    const value = base ? f32x4.sub(field.at(column, row), base.at(column, row)) : field.at(column, row);
    const miss = f32x4.abs(f32x4.sub(value, plane.at(x, y)));
    const misfit = (f32x4.extract_lane(miss, 0) + f32x4.extract_lane(miss, 1)) / tolerance;
    const agreement = f32(1) / (misfit * misfit + 1);
    plane.addPoint(x, y, value, times(v128.shuffle<f32>(witness, witness, 2, 3, 2, 3), agreement));
    agreeing += agreement;
  }
  plane.solve();
  return (agreeing * f32(step)) / f32(count);
}

/** Makes `result` the sum of `base` and the plane that best explains what is left. Returns the share explained. */
function fitPlane(witnesses: Witnesses, base: Field | null, result: Field): f32 {
  const plane = new PlaneFit();
  const columns = result.columns;
  const rows = result.rows;
  let explained: f32 = 0;
  for (let tolerance = FIRST_TOLERANCE; tolerance >= LAST_TOLERANCE; tolerance /= 2) {
    explained = refit(witnesses, base, tolerance, plane);
  }
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const fitted = plane.at(f32(column) / f32(columns), f32(row) / f32(rows));
      result.offer(column, row, base ? f32x4.add(fitted, base.at(column, row)) : fitted, 1);
    }
  }
  return explained;
}

/** Makes `camera` and `drifted`, and drops from `own` the vectors of flat cells, which say little about motion. */
export function fitGlobalMotion(scene: Scene, motion: Motion): void {
  const witnesses = new Witnesses(motion.own);
  siftCells(scene, witnesses, false);
  if (witnesses.count < LEAST_WITNESSES) return;
  siftCells(scene, witnesses, true);
  motion.cameraFit = fitPlane(witnesses, null, motion.camera);
  if (motion.expected.present) motion.driftedFit = fitPlane(witnesses, motion.expected, motion.drifted);
}
