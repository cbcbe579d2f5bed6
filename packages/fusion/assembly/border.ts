// The motion along the received sides of each hole: as it was coded, and as matching the samples finds it.
import { isMeasured } from './field';
import { Frame, anchor, current } from './frame';
import { ahead, expected, own, past } from './motion';
import { options } from './options';
import { MARGIN, PATCH_BYTES, PATCH_SIZE, fetchBlock, movePatchesTo } from './patch';
import { MB_SIZE, holeColumn, holeCount, holeRow, isKnown, reserve } from './scene';
import { beginSearch, bestCost, bestVector, matchOver, refine, scan, tryVector } from './search';
import { QUARTERS, Vector, rounded, vector } from './vector';

/** Sides are numbered top, bottom, left, right. Each has two cells, so a hole has up to eight neighbours. */
export const SIDES = 4;
export const NEIGHBOURS = 8;
export const NO_VECTOR: Vector = i32.MIN_VALUE;

/** How many rows above and below a hole are matched. */
const DEPTH = 6;
/** The share of a brightness offset that is forgiven, since the finish removes most of it. */
const IGNORED_OFFSET: f32 = 0.5;
/** A mean squared error above which the search looks far from its seeds. */
const LOST_TRACK: f32 = 150;
const FAR_STEP = 8 * QUARTERS;
const FAR_STEPS = 6;

/** The damaged picture around the hole that is being worked on. */
export const surroundings = memory.data(PATCH_BYTES, 16);

let codedVectors: usize = 0;
let matchedVectors: usize = 0;

/** The step from a hole towards one of its sides. */
@inline
export function stepX(side: i32): i32 {
  return side < 2 ? 0 : 2 * side - 5;
}

@inline
export function stepY(side: i32): i32 {
  return side < 2 ? 2 * side - 1 : 0;
}

@inline
export function hasSide(mbX: i32, mbY: i32, side: i32): bool {
  return isKnown(mbX + stepX(side), mbY + stepY(side));
}

export function countSides(mbX: i32, mbY: i32): i32 {
  let count = 0;
  for (let side = 0; side < SIDES; side++) count += i32(hasSide(mbX, mbY, side));
  return count;
}

/** Whether some hole has no known side. */
export function hasDeepHole(): bool {
  for (let hole = 0; hole < holeCount; hole++) if (countSides(holeColumn(hole), holeRow(hole)) === 0) return true;
  return false;
}

function neighbourColumn(mbX: i32, neighbour: i32): i32 {
  return 2 * mbX + (neighbour < 4 ? neighbour & 1 : neighbour < 6 ? -1 : 2);
}

function neighbourRow(mbY: i32, neighbour: i32): i32 {
  return 2 * mbY + (neighbour >= 4 ? neighbour & 1 : neighbour < 2 ? -1 : 2);
}

/** A neighbour's coded vector, scaled to the anchor, or `NO_VECTOR`. */
export function codedVector(hole: i32, neighbour: i32): Vector {
  return load<i32>(codedVectors + (hole * NEIGHBOURS + neighbour) * 4);
}

/** The vector into the anchor that matches a side best, or `NO_VECTOR`. */
export function matchedVector(hole: i32, side: i32): Vector {
  return load<i32>(matchedVectors + (hole * SIDES + side) * 4);
}

/** Moves the patches to a hole, and loads its `surroundings`. */
export function enterHole(mbX: i32, mbY: i32): void {
  movePatchesTo(mbX, mbY);
  fetchBlock(surroundings, current, 0, 0, 0, PATCH_SIZE, PATCH_SIZE);
}

/** Adds the samples along a side to the search's template. */
function matchAlong(side: i32): void {
  if (side < 2) matchOver(MARGIN, side === 0 ? MARGIN - DEPTH : MARGIN + MB_SIZE, MB_SIZE, DEPTH);
  else matchOver(side === 2 ? 0 : MARGIN + MB_SIZE, MARGIN, MARGIN, MB_SIZE);
}

/** Begins a search over all received sides of the hole. It must have one. */
export function beginBorderSearch(frame: Frame, mbX: i32, mbY: i32, ignoredOffset: f32 = IGNORED_OFFSET): void {
  beginSearch(surroundings, frame, ignoredOffset);
  for (let side = 0; side < SIDES; side++) if (hasSide(mbX, mbY, side)) matchAlong(side);
}

function noteCodedVectors(hole: i32, mbX: i32, mbY: i32): void {
  for (let neighbour = 0; neighbour < NEIGHBOURS; neighbour++) {
    const cell = own.at(neighbourColumn(mbX, neighbour), neighbourRow(mbY, neighbour));
    const isCoded = hasSide(mbX, mbY, neighbour >> 1) && isMeasured(cell);
    store<i32>(codedVectors + (hole * NEIGHBOURS + neighbour) * 4, isCoded ? rounded(cell) : NO_VECTOR);
    store<i32>(matchedVectors + (hole * SIDES + (neighbour >> 1)) * 4, NO_VECTOR);
  }
}

function searchSide(hole: i32, mbX: i32, mbY: i32, side: i32): void {
  const column = neighbourColumn(mbX, 2 * side);
  const row = neighbourRow(mbY, 2 * side);
  beginSearch(surroundings, anchor, IGNORED_OFFSET);
  matchAlong(side);
  for (let neighbour = 0; neighbour < NEIGHBOURS; neighbour++) {
    const v = codedVector(hole, (2 * side + neighbour) % NEIGHBOURS);
    if (v !== NO_VECTOR) tryVector(v);
  }
  tryVector(expected.vectorAt(column, row));
  // What was found for the hole before this one.
  tryVector(side < 2 ? own.vectorAt(column - 1, row) : own.vectorAt(column, row - 1));
  tryVector(past.vectorAt(column, row));
  tryVector(ahead.vectorAt(column, row));
  if (bestCost > LOST_TRACK) {
    scan(bestVector, vector(FAR_STEP, 0), FAR_STEPS);
    scan(bestVector, vector(0, FAR_STEP), FAR_STEPS / 2);
  }
  refine();
}

function matchSide(hole: i32, mbX: i32, mbY: i32, side: i32): void {
  searchSide(hole, mbX, mbY, side);
  store<i32>(matchedVectors + (hole * SIDES + side) * 4, bestVector);
  for (let neighbour = 2 * side; neighbour < 2 * side + 2; neighbour++) {
    own.offerVector(neighbourColumn(mbX, neighbour), neighbourRow(mbY, neighbour), bestVector, 1);
  }
}

/** Finds the motion along every hole's sides and adds it to `own`. */
export function measureBorders(): void {
  codedVectors = reserve(holeCount * NEIGHBOURS * 4);
  matchedVectors = reserve(holeCount * SIDES * 4);
  for (let hole = 0; hole < holeCount; hole++) noteCodedVectors(hole, holeColumn(hole), holeRow(hole));
  if (!options.search) return;
  for (let hole = 0; hole < holeCount; hole++) {
    const mbX = holeColumn(hole);
    const mbY = holeRow(hole);
    if (countSides(mbX, mbY) === 0) continue;
    enterHole(mbX, mbY);
    for (let side = 0; side < SIDES; side++) if (hasSide(mbX, mbY, side)) matchSide(hole, mbX, mbY, side);
  }
}
