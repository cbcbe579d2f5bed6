// Motion that holds for the whole picture, as a camera's does. Deep in a large hole it is often all there is to go by.
import { Field, isMeasured } from './field';
import { current, stride } from './frame';
import { lanesAt, setLanes, sumOf, times } from './lanes';
import { camera, drifted, expected, own } from './motion';
import { addPoint, planeAt, resetPlane, solvePlane } from './plane-fit';
import { CELL_SIZE, isKnown, mbHeight, mbWidth, reserve } from './scene';

/** A cell whose samples change by this much a step, as a mean square, shows its motion along that axis half reliably. */
const FAIR_TEXTURE: f32 = 12;
/** The vectors of cells that are less reliable than this along both axes together are forgotten. */
const LEAST_RELIABILITY: f32 = 0.3;
const LEAST_WITNESSES = 16;
const MOST_WITNESSES = 1000;
/** The misfit, in quarter samples, at which a cell has half its weight: in the first round of a fit, and in the last. */
const FIRST_TOLERANCE: f32 = 128;
const LAST_TOLERANCE: f32 = 4;

/** For each reliable cell: its column and row as integers, then its reliability across and down. */
let witnesses: usize = 0;
let witnessCount = 0;

/** The share of the reliable cells that `camera` and `drifted` explain. */
export let cameraFit: f32 = 0;
export let driftedFit: f32 = 0;

/** How well a cell of the picture shows motion across and down, from 0 to 1, in the last two lanes. */
function reliabilityOf(column: i32, row: i32): v128 {
  let across = i32x4.splat(0);
  let down = across;
  let at = current.luma + (row * stride + column) * CELL_SIZE;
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

/** Lists the reliable cells of `own`, or with `forget` removes the others from it. */
function siftCells(forget: bool): void {
  for (let row = 0; row < 2 * mbHeight; row++) {
    for (let column = 0; column < 2 * mbWidth; column++) {
      if (!isKnown(column >> 1, row >> 1) || !isMeasured(own.at(column, row))) continue;
      const reliability = reliabilityOf(column, row);
      if (sumOf(reliability) < LEAST_RELIABILITY) {
        if (forget) own.forget(column, row);
      } else if (!forget) {
        setLanes(witnesses, witnessCount++, i32x4.replace_lane(i32x4.replace_lane(reliability, 0, column), 1, row));
      }
    }
  }
}

/** Fits the plane again, to `own` minus `base`. Returns the share of the witnesses that agreed with it before. */
function refit(base: Field | null, tolerance: f32): f32 {
  const step = 1 + witnessCount / MOST_WITNESSES;
  let agreeing: f32 = 0;
  for (let index = 0; index < witnessCount; index += step) {
    const witness = lanesAt(witnesses, index);
    const column = i32x4.extract_lane(witness, 0);
    const row = i32x4.extract_lane(witness, 1);
    const x = f32(column) / f32(mbWidth * 2);
    const y = f32(row) / f32(mbHeight * 2);
    const value = base ? f32x4.sub(own.at(column, row), base.at(column, row)) : own.at(column, row);
    const miss = f32x4.abs(f32x4.sub(value, planeAt(x, y)));
    const misfit = (f32x4.extract_lane(miss, 0) + f32x4.extract_lane(miss, 1)) / tolerance;
    const agreement = f32(1) / (misfit * misfit + 1);
    addPoint(x, y, value, times(v128.shuffle<f32>(witness, witness, 2, 3, 2, 3), agreement));
    agreeing += agreement;
  }
  solvePlane();
  return (agreeing * f32(step)) / f32(witnessCount);
}

/** Makes `result` the sum of `base` and the plane that best explains the rest of `own`. Returns the share explained. */
function fitPlane(result: Field, base: Field | null): f32 {
  let explained: f32 = 0;
  resetPlane();
  for (let tolerance = FIRST_TOLERANCE; tolerance >= LAST_TOLERANCE; tolerance /= 2) explained = refit(base, tolerance);
  for (let row = 0; row < 2 * mbHeight; row++) {
    for (let column = 0; column < 2 * mbWidth; column++) {
      const plane = planeAt(f32(column) / f32(mbWidth * 2), f32(row) / f32(mbHeight * 2));
      result.offer(column, row, base ? f32x4.add(plane, base.at(column, row)) : plane, 1);
    }
  }
  return explained;
}

/** Makes `camera` and `drifted`, and drops from `own` the vectors of flat cells, which say little about motion. */
export function fitGlobalMotion(): void {
  witnesses = reserve(4 * mbWidth * mbHeight * 16);
  witnessCount = 0;
  siftCells(false);
  if (witnessCount < LEAST_WITNESSES) return;
  siftCells(true);
  cameraFit = fitPlane(camera, null);
  if (expected.present) driftedFit = fitPlane(drifted, expected);
}
