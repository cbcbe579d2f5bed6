// Whether the anchor shows the same scene. A search always finds something that resembles a thin strip, so each
// side's vector is judged on the macroblock behind the strip.
import { NO_VECTOR, SIDES, enterHole, matchedVector, stepX, stepY, surroundings } from './border';
import { Frame, anchor, current } from './frame';
import { MARGIN } from './patch';
import { MB_SIZE, holeColumn, holeCount, holeRow } from './scene';
import { beginSearch, bestCost, matchOver, tryVector } from './search';
import { QUARTERS, Vector, vector } from './vector';

/** A macroblock is recognised if the anchor matches it much better than it matches itself this many samples away. */
const SHIFT = 2;
const BETTER: f32 = 0.25;
/** One that changes by less than this when it is shifted, as a mean squared error, proves nothing. */
const PLAIN: f32 = 12;

function errorAt(frame: Frame, v: Vector): f32 {
  beginSearch(surroundings, frame, 1);
  // The shifted block must stay inside the macroblock, whose neighbours may be lost.
  matchOver(MARGIN + SHIFT, MARGIN, MB_SIZE / 2, MB_SIZE - SHIFT);
  tryVector(v);
  return bestCost;
}

/** The share of the holes' textured neighbours that were found in the anchor. One counts as found in advance. */
export function recognisedShare(): f32 {
  let textured = 1;
  let recognised = 1;
  for (let hole = 0; hole < holeCount; hole++) {
    for (let side = 0; side < SIDES; side++) {
      const v = matchedVector(hole, 2 * side);
      if (v === NO_VECTOR) continue;
      enterHole(holeColumn(hole) + stepX(side), holeRow(hole) + stepY(side));
      const change = errorAt(current, vector(SHIFT * QUARTERS, SHIFT * QUARTERS));
      if (change < PLAIN) continue;
      textured++;
      if (errorAt(anchor, v) < change * BETTER) recognised++;
    }
  }
  return f32(recognised) / f32(textured);
}
