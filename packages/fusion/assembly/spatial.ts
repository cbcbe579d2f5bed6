// Repair from the picture itself. The hypotheses are a smooth surface, a sum of waves fitted around each quadrant, and
// interpolations along evenly spread directions.
import { clip8, store8 } from '@framemend/kernels/assembly/simd';
import { countSides, enterHole, surroundings } from './border';
import { endDistance, endMismatch, interpolateAlong, loadRing } from './directions';
import { quadrantErrors } from './errors';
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
  putNeighbourhood,
  survey,
  writeTo,
} from './features';
import { current, stride } from './frame';
import { fitWaves, readWaves } from './frequencies';
import { MAX_HYPOTHESES, hypothesis } from './hypothesis';
import { beside, lanesAt, logarithm, opposite, setLanes } from './lanes';
import { Mixer, hasWeight } from './mixer';
import { mixPatches, mixture } from './mixture';
import {
  CHROMA_BYTES,
  LUMA_BYTES,
  MARGIN,
  PATCH_BYTES,
  PATCH_SIZE,
  fetchBlock,
  fetchChroma,
  patchX,
  patchY,
} from './patch';
import { markExtrapolated, resultOf } from './results';
import { CELL_SIZE, MB_SIZE, holeColumn, holeRow } from './scene';
import { SIZE } from './spectrum';
import { QUARTERS, rounded } from './vector';

const ERROR_FEATURES = BORDER_ERRORS + 3;

/** A direction is judged by how little the border changes over this many samples along it. */
const PROBE_LENGTH: f32 = 2;

export const spatialMixer = new Mixer();

/** For each direction: `endMismatch` and `endDistance`. */
const ends = memory.data(MAX_HYPOTHESES * 32, 16);
/** The first hypothesis is the smooth one, then come the waves, and from here on the directions. */
let firstDirection = 0;
let count = 0;

/** A mask of the quadrant around which a hypothesis's waves were fitted. */
function homeOf(index: i32): v128 {
  return i32x4.eq(i32x4(1, 2, 3, 4), i32x4.splat(index));
}

function angleOf(index: i32): f32 {
  return (Mathf.PI * f32(index - firstDirection)) / f32(count - firstDirection);
}

/** Predicts a strip of the margin from the samples further out along (dx, dy) or its reverse. */
function probe(patch: usize, dx: f32, dy: f32, outward: f32, x: i32, y: i32, width: i32, height: i32): void {
  const length = copysign<f32>(PROBE_LENGTH * f32(QUARTERS), outward);
  fetchBlock(patch, current, rounded(f32x4(dx * length, dy * length, 0, 0)), x, y, width, height);
}

function predictDirection(index: i32): void {
  const patch = hypothesis(index).patch;
  const dx = Mathf.cos(angleOf(index));
  const dy = Mathf.sin(angleOf(index));
  const far = MARGIN + MB_SIZE;
  probe(patch, dx, dy, -dy, 0, 0, PATCH_SIZE, MARGIN);
  probe(patch, dx, dy, dy, 0, far, PATCH_SIZE, MARGIN);
  probe(patch, dx, dy, -dx, 0, MARGIN, MARGIN, MB_SIZE);
  probe(patch, dx, dy, dx, far, MARGIN, MARGIN, MB_SIZE);
  interpolateAlong(patch, dx, dy);
  setLanes(ends, 2 * index, v128.load(endMismatch));
  setLanes(ends, 2 * index + 1, v128.load(endDistance));
}

function predictWaves(quadrant: i32, waves: i32): void {
  const left = MARGIN + (quadrant & 1) * CELL_SIZE + (CELL_SIZE - SIZE) / 2;
  const top = MARGIN + (quadrant >> 1) * CELL_SIZE + (CELL_SIZE - SIZE) / 2;
  fitWaves(current.luma, stride, 4, patchX + left, patchY + top, waves);
  readWaves(hypothesis(1 + quadrant).patch, PATCH_SIZE, -left, -top);
}

function predictChroma(start: i32, plane: usize, mbX: i32, mbY: i32, waves: i32): void {
  const offset = (SIZE - MB_SIZE) / 2;
  if (waves > 0) fitWaves(plane, stride >> 1, 3, (patchX >> 1) - offset, (patchY >> 1) - offset, waves / 2);
  loadRing(surroundings + start, MB_SIZE / 2, mbX, mbY);
  for (let index = 1; index < count; index++) {
    const square = hypothesis(index).patch + start;
    if (!hasWeight(index)) continue;
    if (index < firstDirection) readWaves(square, PATCH_SIZE / 2, offset, offset);
    else interpolateAlong(square, Mathf.cos(angleOf(index)), Mathf.sin(angleOf(index)));
  }
}

/** How much each quadrant of a patch differs from the waves that were fitted around it. */
function errorsToWaves(patch: usize): v128 {
  let errors = f32x4.splat(0);
  for (let index = 1; index < firstDirection; index++) {
    errors = v128.bitselect(quadrantErrors(patch, hypothesis(index).patch), errors, homeOf(index));
  }
  return errors;
}

function describeHypothesis(index: i32): void {
  const patch = hypothesis(index).patch;
  const isDirection = index >= firstDirection;
  const mask = i32x4.splat(-i32(isDirection));
  const angle = isDirection ? angleOf(index) : f32(0);
  const home = v128.and(homeOf(isDirection ? 0 : index), f32x4.splat(1));
  writeTo(featuresOf(index));
  putBorderErrors(patch);
  putError(v128.and(lanesAt(ends, 2 * index), mask));
  putError(errorsToWaves(patch));
  putLooks(patch);
  put(v128.and(logarithm(lanesAt(ends, 2 * index + 1), 1), mask));
  put(v128.and(f32x4.splat(Mathf.cos(2 * angle)), mask));
  put(f32x4.mul(f32x4.splat(Mathf.sin(2 * angle)), f32x4(1, -1, -1, 1)));
  putError(quadrantErrors(patch, surroundings));
  putError(quadrantErrors(patch, hypothesis(index + 1 < count ? index + 1 : firstDirection % count).patch));
  put(home);
  put(beside(home));
  put(opposite(home));
  putFlag(isDirection);
  putFlag(index === 0);
}

function storeResult(hole: i32, patch: usize): void {
  for (let plane = 0; plane < 3; plane++) {
    const size = plane === 0 ? MB_SIZE : MB_SIZE / 2;
    const centre = patch + (plane === 0 ? 0 : LUMA_BYTES + (plane - 1) * CHROMA_BYTES) + (size / 2) * (size * 4 + 2);
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x += 8) {
        store8(resultOf(hole, plane) + y * size + x, clip8(v128.load(centre + y * size * 4 + x * 2)));
      }
    }
  }
}

/** Writes a hole's result. Returns how many hypotheses it had: none if it has no known side. */
export function extrapolateHole(hole: i32, waves: i32, directions: i32): i32 {
  const mbX = holeColumn(hole);
  const mbY = holeRow(hole);
  enterHole(mbX, mbY);
  fetchChroma(surroundings, current, i32x4.splat(0));
  if (countSides(mbX, mbY) === 0) {
    storeResult(hole, surroundings);
    return 0;
  }
  firstDirection = waves > 0 ? 5 : 1;
  count = firstDirection + directions;
  memory.copy(hypothesis(0).patch, surroundings, PATCH_BYTES);
  for (let quadrant = 0; quadrant < firstDirection - 1; quadrant++) predictWaves(quadrant, waves);
  loadRing(surroundings, MB_SIZE, mbX, mbY);
  for (let index = firstDirection; index < count; index++) predictDirection(index);

  survey(mbX, mbY, count);
  for (let index = 0; index < count; index++) describeHypothesis(index);
  writeTo(holeFeatures);
  putLeastErrors(ERROR_FEATURES, firstDirection % count, count);
  putNeighbourhood();
  spatialMixer.weigh(count);

  predictChroma(LUMA_BYTES, current.cb, mbX, mbY, waves);
  predictChroma(LUMA_BYTES + CHROMA_BYTES, current.cr, mbX, mbY, waves);
  mixPatches(count);
  storeResult(hole, mixture);
  markExtrapolated(hole);
  return count;
}
