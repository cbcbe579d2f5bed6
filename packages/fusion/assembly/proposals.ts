// Which hypotheses a hole gets. They are proposed in order of promise, until there are enough different ones.
import { NEIGHBOURS, NO_VECTOR, SIDES, beginBorderSearch, codedVector, countSides, matchedVector } from './border';
import { Field } from './field';
import { anchor, other, second } from './frame';
import { Hypothesis, MAX_HYPOTHESES, Source, hypothesis } from './hypothesis';
import {
  ahead,
  bestField,
  bridge,
  camera,
  carried,
  codedDisparity,
  disparity,
  drifted,
  expected,
  own,
  past,
} from './motion';
import { options, toSecond, vectorToSecond } from './options';
import { MARGIN, vectorOf } from './patch';
import { MB_SIZE } from './scene';
import { beginTwinSearch, bestVector, matchOver, refine, tryVector } from './search';
import { still } from './stillness';
import { Vector, plus, quadDistance, scaled } from './vector';

/** In a hole with no received side, vectors this many quarter samples apart count as the same. */
const BLIND_TOLERANCE: f32 = 1;

/** How many hypotheses the hole has. */
export let count = 0;

let mbX = 0;
let mbY = 0;
let tolerance: f32 = 0;
let limit = 0;

/** Adds a hypothesis, unless there are enough or it is not new. */
function add(source: Source, vectors: v128, motion: v128): Hypothesis | null {
  if (count >= limit) return null;
  for (let index = 0; index < count; index++) {
    const earlier = hypothesis(index);
    const isNear = f32x4.le(quadDistance(earlier.vectors, vectors), f32x4.splat(tolerance));
    if (earlier.source === source && i32x4.all_true(isNear)) return null;
  }
  const added = hypothesis(count++);
  added.source = source;
  added.vectors = vectors;
  added.motion = motion;
  return added;
}

/** In a picture between two references, motion is followed both ways. */
function addMotion(quad: v128): void {
  add(Source.Anchor, quad, quad);
  if (options.secondScale < 0) add(Source.Second, toSecond(quad), quad);
}

function addVector(v: Vector): void {
  if (v !== NO_VECTOR) addMotion(i32x4.splat(v));
}

function addField(field: Field): void {
  if (field.present) addMotion(field.quad(mbX, mbY));
}

function addQuadrants(field: Field): void {
  if (!field.present) return;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    addVector(field.vectorAt(2 * mbX + (quadrant & 1), 2 * mbY + (quadrant >> 1)));
  }
}

/** What a field says `reach` macroblocks away on each side, in case the hole lies at the edge of a moving object. */
function addSurrounding(field: Field, reach: i32): void {
  addVector(field.centre(mbX - reach, mbY));
  addVector(field.centre(mbX + reach, mbY));
  addVector(field.centre(mbX, mbY - reach));
  addVector(field.centre(mbX, mbY + reach));
}

/** The vector that fits all received sides at once. */
function matchBorder(hole: i32): Vector {
  beginBorderSearch(anchor, mbX, mbY);
  tryVector(bestField().centre(mbX, mbY));
  for (let side = 0; side < SIDES; side++) {
    if (matchedVector(hole, side) !== NO_VECTOR) tryVector(matchedVector(hole, side));
  }
  refine();
  return bestVector;
}

/** Matches all received sides in `second`, starting from where `motion` leads. */
function addSecondMatch(motion: Vector): void {
  beginBorderSearch(second, mbX, mbY);
  tryVector(vectorToSecond(motion));
  tryVector(plus(motion, scaled(past.centre(mbX, mbY), options.secondScale - 1)));
  refine();
  add(Source.Second, i32x4.splat(bestVector), i32x4.splat(motion));
}

/** The straight path through the hole along which the two references look most alike. */
function addTwinMatch(): void {
  beginTwinSearch();
  matchOver(MARGIN, MARGIN, MB_SIZE, MB_SIZE);
  tryVector(bestField().centre(mbX, mbY));
  tryVector(past.centre(mbX, mbY));
  tryVector(ahead.centre(mbX, mbY));
  refine();
  addVector(bestVector);
}

/** The other view at `shift`; its own motion and the anchors' disparity say where that was in either anchor. */
function addOtherView(shift: v128): void {
  const toOtherAnchor = i16x8.add(shift, carried.quad(mbX, mbY));
  const added = add(Source.OtherView, shift, i16x8.sub(toOtherAnchor, disparity.quad(mbX, mbY)));
  if (!added) return;
  added.toOther = shift;
  added.toOtherAnchor = toOtherAnchor;
}

function addBothViews(motion: v128): void {
  const added = add(Source.BothViews, motion, motion);
  if (!added) return;
  added.toOtherAnchor = i16x8.add(motion, disparity.quad(mbX, mbY));
  added.toOther = i16x8.sub(added.toOtherAnchor, carried.quad(mbX, mbY));
}

function addStereo(motion: v128, hasBorder: bool): void {
  if (disparity.present) {
    addBothViews(motion);
    addOtherView(disparity.quad(mbX, mbY));
    addBothViews(carried.quad(mbX, mbY));
    addField(carried);
  }
  if (hasBorder && options.search) {
    beginBorderSearch(other, mbX, mbY, 1);
    for (let quadrant = 0; quadrant < 4; quadrant++) {
      tryVector(vectorOf(disparity.quad(mbX, mbY), quadrant));
      tryVector(vectorOf(codedDisparity.quad(mbX, mbY), quadrant));
    }
    refine();
    addOtherView(i32x4.splat(bestVector));
  }
  if (codedDisparity.present) addOtherView(codedDisparity.quad(mbX, mbY));
}

/** Chooses the hypotheses of a hole, which has been entered. There is at least one. */
export function propose(hole: i32, column: i32, row: i32): void {
  mbX = column;
  mbY = row;
  count = 0;
  const field = bestField();
  const hasBorder = countSides(mbX, mbY) > 0;
  const isMatched = hasBorder && options.search;
  // Between two references each motion takes two hypotheses.
  limit = min(options.secondScale < 0 ? (options.hypotheses * 8) / 5 : options.hypotheses, MAX_HYPOTHESES);
  tolerance = hasBorder ? 0 : BLIND_TOLERANCE;

  const motion = isMatched ? matchBorder(hole) : field.centre(mbX, mbY);
  if (isMatched) addVector(motion);
  if (v128.any_true(still)) addVector(0);
  addField(field);
  if (other.present) addStereo(isMatched ? i32x4.splat(motion) : field.quad(mbX, mbY), hasBorder);
  for (let side = 0; side < SIDES; side++) addVector(matchedVector(hole, side));
  if (isMatched && second.present) addSecondMatch(motion);
  if (!hasBorder && second.present && options.search) addTwinMatch();
  addField(bridge);
  addField(ahead);
  addField(drifted);
  addField(past);
  addField(camera);
  addVector(0);
  for (let neighbour = 0; neighbour < NEIGHBOURS; neighbour++) addVector(codedVector(hole, neighbour));
  addField(own);
  addField(expected);
  addQuadrants(bridge.present ? bridge : ahead);
  addSurrounding(field, 1);
  addQuadrants(past);
  addSurrounding(field, 2);
}
