// What the mixer is told about a hole that is filled from other pictures, and about each of its hypotheses.
import { NO_VECTOR, codedVector } from './border';
import { quadrantErrors, quadrantShapeErrors } from './errors';
import {
  BORDER_ERRORS,
  featuresOf,
  holeFeatures,
  put,
  putBorderErrors,
  putError,
  putFlag,
  putLeastErrors,
  putLooks,
  putMask,
  putNeighbourhood,
  survey,
  writeTo,
} from './features';
import { Field } from './field';
import { anchor, other, otherAnchor, second } from './frame';
import { cameraFit, driftedFit } from './global-motion';
import { Hypothesis, Source, hypothesis } from './hypothesis';
import { lanesAt, logarithm, setLanes } from './lanes';
import { ahead, bestField, bridge, camera, carried, disparity, drifted, own, past } from './motion';
import { options, toSecond } from './options';
import { MARGIN, PATCH_BYTES, fetchLuma, isUniform, patchX, patchY } from './patch';
import { CELL_SIZE } from './scene';
import { quadDistance } from './vector';

/** The first features of a hypothesis are errors. Each is given relative to the least among the hypotheses. */
const ERROR_FEATURES = BORDER_ERRORS + 4;
export const HYPOTHESIS_FEATURES = 36;
/** These begin with the least errors. */
export const HOLE_FEATURES = 44;

const otherViewPatch = memory.data(PATCH_BYTES, 16);
const scratchPatch = memory.data(PATCH_BYTES, 16);

/** Vectors that each hypothesis is measured against: a quad and a mask of the lanes that have one, for each. */
const LANDMARKS = 11;
const landmarks = memory.data(LANDMARKS * 32, 16);

let disparities = i32x4.splat(0);

function setLandmark(index: i32, quad: v128, mask: v128): void {
  setLanes(landmarks, 2 * index, quad);
  setLanes(landmarks, 2 * index + 1, mask);
}

function setFieldLandmark(index: i32, field: Field, mbX: i32, mbY: i32): void {
  setLandmark(index, field.present ? field.quad(mbX, mbY) : i32x4.splat(0), i32x4.splat(-i32(field.present)));
}

function setLandmarks(hole: i32, mbX: i32, mbY: i32): void {
  const rows = i32x4(codedVector(hole, 0), codedVector(hole, 1), codedVector(hole, 2), codedVector(hole, 3));
  const columns = i32x4(codedVector(hole, 4), codedVector(hole, 6), codedVector(hole, 5), codedVector(hole, 7));
  setLandmark(0, rows, i32x4.ne(rows, i32x4.splat(NO_VECTOR)));
  setLandmark(1, columns, i32x4.ne(columns, i32x4.splat(NO_VECTOR)));
  setLandmark(2, i32x4.splat(0), i32x4.splat(-1));
  setFieldLandmark(3, own, mbX, mbY);
  setFieldLandmark(4, past, mbX, mbY);
  setFieldLandmark(5, ahead, mbX, mbY);
  setFieldLandmark(6, bridge, mbX, mbY);
  setFieldLandmark(7, carried, mbX, mbY);
  setFieldLandmark(8, bestField(), mbX, mbY);
  setFieldLandmark(9, camera, mbX, mbY);
  setFieldLandmark(10, drifted, mbX, mbY);
}

/** How much the hypothesis differs from the remaining reference along the same straight path. */
function twinErrors(guess: Hypothesis): v128 {
  if (!second.present) return f32x4.splat(0);
  if (guess.source === Source.Second) fetchLuma(scratchPatch, anchor, guess.motion, 0);
  else fetchLuma(scratchPatch, second, toSecond(guess.motion), 0);
  return quadrantErrors(guess.patch, scratchPatch);
}

/** 2 features: how well the hypothesis's motion would do in the other view, and how much it resembles that view. */
function putStereoErrors(guess: Hypothesis): void {
  if (!disparity.present) {
    put(f32x4.splat(0));
    put(f32x4.splat(0));
    return;
  }
  fetchLuma(scratchPatch, otherAnchor, i16x8.add(disparities, guess.motion), 0);
  putError(quadrantErrors(otherViewPatch, scratchPatch));
  putError(quadrantShapeErrors(otherViewPatch, guess.patch));
}

function damageOf(guess: Hypothesis): v128 {
  const frame = guess.source === Source.BothViews ? other : guess.frame;
  const quad = guess.source === Source.BothViews ? guess.toOther : guess.vectors;
  const x = patchX + MARGIN + CELL_SIZE / 2;
  const y = patchY + MARGIN + CELL_SIZE / 2;
  return f32x4(
    frame.damageAt(x, y, i32x4.extract_lane(quad, 0)),
    frame.damageAt(x + CELL_SIZE, y, i32x4.extract_lane(quad, 1)),
    frame.damageAt(x, y + CELL_SIZE, i32x4.extract_lane(quad, 2)),
    frame.damageAt(x + CELL_SIZE, y + CELL_SIZE, i32x4.extract_lane(quad, 3)),
  );
}

function describeHypothesis(index: i32, count: i32): void {
  const guess = hypothesis(index);
  writeTo(featuresOf(index));
  putBorderErrors(guess.patch);
  putError(twinErrors(guess));
  putStereoErrors(guess);
  putLooks(guess.patch);
  for (let landmark = 0; landmark < LANDMARKS; landmark++) {
    const apart = quadDistance(guess.motion, lanesAt(landmarks, 2 * landmark));
    put(v128.and(logarithm(apart, 1), lanesAt(landmarks, 2 * landmark + 1)));
  }
  let company = f32x4.splat(0);
  for (let rival = 0; rival < count; rival++) {
    const apart = quadDistance(guess.motion, hypothesis(rival).motion);
    company = f32x4.add(company, f32x4.div(f32x4.splat(2), f32x4.add(apart, f32x4.splat(2))));
  }
  put(logarithm(company, 1));
  put(damageOf(guess));
  putFlag(guess.source === Source.Second);
  putFlag(guess.source === Source.OtherView);
  putFlag(guess.source === Source.BothViews);
  putFlag(isUniform(guess.vectors));
}

function describeHole(mbX: i32, mbY: i32, count: i32): void {
  writeTo(holeFeatures);
  putLeastErrors(ERROR_FEATURES, 0, count);
  putNeighbourhood();
  putMask(lanesAt(landmarks, 1));
  putMask(lanesAt(landmarks, 3));
  put(logarithm(own.support(mbX, mbY), 1.0 / 64));
  put(past.support(mbX, mbY));
  put(ahead.support(mbX, mbY));
  put(bridge.support(mbX, mbY));
  put(carried.support(mbX, mbY));
  put(disparity.support(mbX, mbY));
  putFlag(own.present);
  putFlag(past.present);
  putFlag(ahead.present);
  putFlag(bridge.present);
  putFlag(second.present);
  putFlag(options.secondScale < 0);
  putFlag(options.isIntra);
  put(logarithm(f32x4.splat(abs(options.secondScale)), 1));
  put(logarithm(f32x4.splat(options.anchorDistance), 1));
  put(logarithm(f32x4.splat(f32(count)), 1));
  put(f32x4.splat(options.qp / 6));
  put(f32x4.splat(camera.present ? cameraFit : 0));
  put(f32x4.splat(drifted.present ? driftedFit : 0));
}

/** Fills in `holeFeatures` and each `featuresOf`, once the hypotheses' luma is predicted. */
export function describe(hole: i32, mbX: i32, mbY: i32, count: i32): void {
  setLandmarks(hole, mbX, mbY);
  survey(mbX, mbY, count);
  if (disparity.present) {
    disparities = disparity.quad(mbX, mbY);
    fetchLuma(otherViewPatch, other, disparities, 0);
  }
  for (let index = 0; index < count; index++) describeHypothesis(index, count);
  describeHole(mbX, mbY, count);
}
