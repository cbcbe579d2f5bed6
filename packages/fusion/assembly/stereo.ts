// Carries the other view's motion across. Disparity is measured between the two views' anchors, where no samples are
// missing; matching ignores brightness offsets and also moves vertically, so the cameras need not agree or be rectified.
import { SIDES, stepX, stepY } from './border';
import { anchor, other, otherAnchor } from './frame';
import { carried, codedDisparity, disparity, expected, otherMotion } from './motion';
import { MARGIN, PATCH_BYTES, PATCH_SIZE, fetchBlock, movePatchesTo } from './patch';
import { CELL_SIZE, MB_SIZE, holeAt, mbHeight, mbWidth } from './scene';
import { beginSearch, bestCost, bestVector, matchOver, refine, scan, tryVector } from './search';
import { QUARTERS, Vector, distance, minus, plus, vector, xOf, yOf } from './vector';

const SCAN_STEP = 2 * QUARTERS;
/** How far the views may be apart, in scan steps: in general, and a macroblock from that general disparity. */
const WIDE_STEPS = 48;
const TALL_STEPS = 10;
const LOCAL_STEPS = 32;
/** The general disparity is judged from a square grid of this many probes a side. */
const PROBE_GRID = 4;
const PROBES = PROBE_GRID * PROBE_GRID;
/** The mean squared error at which a match has half the support. */
const FAIR_MATCH: f32 = 200;
const LOST_DAMAGE: f32 = 4;

const template = memory.data(PATCH_BYTES, 16);
const probes = memory.data(PROBES * 4);

/** The one of the probes' vectors that lies closest to all the others. */
function medianProbe(): Vector {
  let median: Vector = 0;
  let least = i32.MAX_VALUE;
  for (let index = 0; index < PROBES; index++) {
    const v = load<i32>(probes + index * 4);
    let sum = 0;
    for (let rival = 0; rival < PROBES; rival++) sum += distance(v, load<i32>(probes + rival * 4));
    if (sum >= least) continue;
    least = sum;
    median = v;
  }
  return median;
}

function generalDisparity(): Vector {
  for (let probe = 0; probe < PROBES; probe++) {
    const mbX = ((2 * (probe % PROBE_GRID) + 1) * mbWidth) / (2 * PROBE_GRID);
    movePatchesTo(mbX, ((2 * (probe / PROBE_GRID) + 1) * mbHeight) / (2 * PROBE_GRID));
    fetchBlock(template, anchor, 0, 0, 0, PATCH_SIZE, PATCH_SIZE);
    beginSearch(template, otherAnchor, 1);
    matchOver(0, 0, PATCH_SIZE, PATCH_SIZE);
    for (let row = 0; row <= TALL_STEPS; row++) {
      const y = (row & 1 ? row + 1 : -row) * SCAN_STEP;
      tryVector(vector(0, y));
      scan(vector(0, y), vector(2 * SCAN_STEP, 0), WIDE_STEPS / 2);
    }
    refine();
    store<i32>(probes + probe * 4, bestVector);
  }
  return medianProbe();
}

/** The disparity of a macroblock, by following `motion` into the anchor and matching what is there. */
function macroblockDisparity(mbX: i32, mbY: i32, motion: Vector, general: Vector): Vector {
  fetchBlock(template, anchor, motion, 0, 0, PATCH_SIZE, PATCH_SIZE);
  beginSearch(template, otherAnchor, 1);
  matchOver(MARGIN / 2, MARGIN / 2, MB_SIZE + MARGIN, MB_SIZE + MARGIN);
  tryVector(plus(motion, disparity.vectorAt(2 * mbX - 1, 2 * mbY)));
  tryVector(plus(motion, disparity.vectorAt(2 * mbX, 2 * mbY - 1)));
  tryVector(plus(motion, disparity.vectorAt(2 * mbX + 2, 2 * mbY - 1)));
  tryVector(plus(motion, codedDisparity.centre(mbX, mbY)));
  tryVector(plus(motion, general));
  scan(vector(xOf(motion) + xOf(general), yOf(bestVector)), vector(SCAN_STEP, 0), LOCAL_STEPS);
  refine();
  return minus(bestVector, motion);
}

/** The other view's coded motion where a cell is seen there. */
function motionAcross(column: i32, row: i32, shift: Vector): Vector {
  return otherMotion.sample(column * CELL_SIZE + 4 + (xOf(shift) >> 2), row * CELL_SIZE + 4 + (yOf(shift) >> 2));
}

function supportOfMatch(): f32 {
  return FAIR_MATCH / (FAIR_MATCH + bestCost);
}

/** Measures a cell's motion in the other view, then its disparity given that motion. */
function matchCell(column: i32, row: i32, shift: Vector): void {
  const x = MARGIN / 2 + (column & 1) * CELL_SIZE;
  const y = MARGIN / 2 + (row & 1) * CELL_SIZE;
  const damage = other.damageAt(column * CELL_SIZE + 4, row * CELL_SIZE + 4, shift);
  fetchBlock(template, other, shift, x, y, MB_SIZE, MB_SIZE);
  beginSearch(template, otherAnchor, 0.5);
  matchOver(x, y, MB_SIZE, MB_SIZE);
  tryVector(plus(shift, motionAcross(column, row, shift)));
  tryVector(plus(shift, carried.vectorAt(column - 1, row)));
  tryVector(plus(shift, carried.vectorAt(column, row - 1)));
  tryVector(plus(shift, expected.vectorAt(column, row)));
  refine();
  const motion = minus(bestVector, shift);
  const motionSupport = supportOfMatch() / (damage + 1);

  fetchBlock(template, anchor, motion, x, y, MB_SIZE, MB_SIZE);
  beginSearch(template, otherAnchor, 1);
  matchOver(x, y, MB_SIZE, MB_SIZE);
  tryVector(plus(motion, shift));
  tryVector(plus(motion, disparity.vectorAt(column - 1, row)));
  tryVector(plus(motion, disparity.vectorAt(column, row - 1)));
  refine();
  disparity.offerVector(column, row, minus(bestVector, motion), supportOfMatch());
  if (damage < LOST_DAMAGE) carried.offerVector(column, row, motion, motionSupport * supportOfMatch());
}

function isAtHole(mbX: i32, mbY: i32): bool {
  for (let side = 0; side < SIDES; side++) if (holeAt(mbX + stepX(side), mbY + stepY(side)) >= 0) return true;
  return holeAt(mbX, mbY) >= 0;
}

/** Measures `disparity` and `carried` in the holes and, so that they can be checked against `own`, around them. */
export function matchViews(): void {
  codedDisparity.complete();
  if (!other.present || !otherAnchor.present) return;
  otherMotion.complete();
  const general = generalDisparity();
  for (let mbY = 0; mbY < mbHeight; mbY++) {
    let shift = general;
    for (let mbX = 0; mbX < mbWidth; mbX++) {
      if (!isAtHole(mbX, mbY)) continue;
      movePatchesTo(mbX, mbY);
      const motion = otherMotion.present ? motionAcross(2 * mbX, 2 * mbY, shift) : expected.centre(mbX, mbY);
      shift = macroblockDisparity(mbX, mbY, motion, general);
      for (let cell = 0; cell < 4; cell++) matchCell(2 * mbX + (cell & 1), 2 * mbY + (cell >> 1), shift);
    }
  }
  disparity.complete();
}
