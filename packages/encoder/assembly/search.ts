// The search for one partition's vector in one reference picture.
import { predictLuma } from '@framemend/kernels/assembly/motion-compensation';
import { signedLength } from './bits';
import { sad, satd } from './distortion';
import * as mb from './macroblock';
import { isOtherView, isQuick, lumaStride, mbHeight, mbWidth, referenceAt, source } from './picture';
import { motionLambda } from './quantiser';
import { partitionHeight, partitionWidth, predictVector, vector, xOf, yOf } from './vectors';

/** In quarter samples: what level 3 allows (table A-1). */
const MAX_VECTOR_X = 8191;
const MAX_VECTOR_Y = 1023;
/** In samples: how far the coarse searches for motion and for disparity look. */
const MOTION_REACH = 32;
const DISPARITY_REACH = 96;
const DISPARITY_STEP = 3;
const MAX_DESCENT_STEPS = 16;
/** The quick manner looks widely only where the best hint's error is worth more than this many bits. */
const POOR_HINT_BITS = 1500;

const PREDICTION = memory.data(256, 16);

// The partition, in samples, and its reference.
let blockX = 0;
let blockY = 0;
let width = 0;
let height = 0;
let reference: usize = 0;
let predicted = 0;
/** Whole samples are compared by SAD, and fractions of one by SATD. */
let fine = false;

export let bestVector = 0;
/** The prediction's error, with the vector's bits at their price. */
export let bestCost = 0;

function errorOf(x: i32, y: i32): i32 {
  const wanted = source + <usize>blockY * lumaStride + blockX;
  const left = blockX + (x >> 2);
  const top = blockY + (y >> 2);
  if (!fine && (left | top | (16 * mbWidth - width - left) | (16 * mbHeight - height - top)) >= 0) {
    return sad(wanted, lumaStride, reference + <usize>top * lumaStride + left, lumaStride, width, height);
  }
  predictLuma(
    PREDICTION,
    16,
    reference,
    lumaStride,
    16 * mbWidth,
    16 * mbHeight,
    4 * blockX + x,
    4 * blockY + y,
    width,
    height,
  );
  return fine
    ? satd(wanted, lumaStride, PREDICTION, 16, width, height)
    : sad(wanted, lumaStride, PREDICTION, 16, width, height);
}

function consider(x: i32, y: i32): void {
  if (abs(x) > MAX_VECTOR_X || abs(y) > MAX_VECTOR_Y) return;
  const bitsCost = motionLambda * (signedLength(x - xOf(predicted)) + signedLength(y - yOf(predicted)));
  if (bitsCost >= bestCost) return;
  const cost = bitsCost + errorOf(x, y);
  if (cost >= bestCost) return;
  bestCost = cost;
  bestVector = vector(x, y);
}

function considerRounded(packed: i32): void {
  const x = (xOf(packed) + 2) & ~3;
  const y = (yOf(packed) + 2) & ~3;
  if (vector(x, y) !== bestVector) consider(x, y);
}

/** Walks downhill, across or down by `step` at a time, and never looks back at where it came from. */
function descend(step: i32): void {
  let before = bestVector;
  for (let steps = 0; steps < MAX_DESCENT_STEPS; steps++) {
    const centre = bestVector;
    for (let side = 0; side < 4; side++) {
      const offset = side & 1 ? step : -step;
      const x = xOf(centre) + (side < 2 ? offset : 0);
      const y = yOf(centre) + (side < 2 ? 0 : offset);
      if (vector(x, y) !== before) consider(x, y);
    }
    if (bestVector === centre) return;
    before = centre;
  }
}

function start(type: i32, block: i32, refIdx: i32): void {
  blockX = 16 * mb.mbX + 8 * (block & 1);
  blockY = 16 * mb.mbY + 8 * (block >> 1);
  width = 8 * partitionWidth(type);
  height = 8 * partitionHeight(type);
  reference = referenceAt(refIdx);
  predicted = predictVector(type, block, refIdx);
  fine = false;
  bestCost = i32.MAX_VALUE;
  consider(0, 0);
  considerRounded(predicted);
}

function refine(seed: i32): void {
  descend(4);
  fine = true;
  bestCost = i32.MAX_VALUE;
  consider(xOf(bestVector), yOf(bestVector));
  if (predicted !== bestVector) consider(xOf(predicted), yOf(predicted));
  if (seed !== bestVector && seed !== predicted) consider(xOf(seed), yOf(seed));
  // A predicted vector that beats the whole samples is seldom half a sample off.
  if (!isQuick || bestVector !== predicted) descend(2);
  descend(1);
}

/** Where a macroblock keeps its best vector into a reference. */
@inline
function hintAt(record: usize, refIdx: i32): usize {
  return record + mb.HINTS + 4 * i32(isOtherView(refIdx));
}

/** The vectors of the macroblocks around, from this picture where they are coded and else from the last one. */
function considerHints(refIdx: i32): void {
  for (let y = max(mb.mbY - 1, 0); y <= min(mb.mbY + 1, mbHeight - 1); y++) {
    for (let x = max(mb.mbX - 1, 0); x <= min(mb.mbX + 1, mbWidth - 1); x++) {
      considerRounded(load<i32>(hintAt(mb.recordAt(x, y), refIdx)));
    }
  }
}

/** Disparity lies along the row; a rig that is not rectified shifts that row, which the best hint already shows. */
function scanRow(): void {
  const y = yOf(bestVector);
  for (let x = -DISPARITY_REACH; x <= DISPARITY_REACH; x += DISPARITY_STEP) consider(4 * x, y);
}

/** Eight points on each of ever larger squares. */
function scanRings(): void {
  const centre = bestVector;
  for (let radius = 2; radius <= MOTION_REACH; radius += max(2, radius >> 1)) {
    for (let point = 0; point < 9; point++) {
      if (point !== 4)
        consider(xOf(centre) + 4 * radius * ((point % 3) - 1), yOf(centre) + 4 * radius * (point / 3 - 1));
    }
  }
}

/** Searches widely for the whole macroblock, and leaves the result as its hint. */
export function searchMacroblock(refIdx: i32): void {
  start(mb.P_16X16, 0, refIdx);
  considerHints(refIdx);
  if (isOtherView(refIdx)) scanRow();
  else if (!isQuick || bestCost > motionLambda * POOR_HINT_BITS) scanRings();
  refine(predicted);
  store<i32>(hintAt(mb.current, refIdx), bestVector);
}

/** Searches for a smaller partition, from the vectors of its macroblock and those around. */
export function searchPartition(type: i32, block: i32, refIdx: i32): void {
  start(type, block, refIdx);
  if (isQuick) considerRounded(load<i32>(hintAt(mb.current, refIdx)));
  else considerHints(refIdx);
  refine(load<i32>(hintAt(mb.current, refIdx)));
}
