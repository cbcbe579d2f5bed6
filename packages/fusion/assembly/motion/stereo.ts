// Carries the other view's motion across. Disparity is measured between the two views' anchors, where no samples are
// missing; matching ignores brightness offsets and also moves vertically, so the cameras need not agree or be rectified.
import { PATCH_BYTES, PATCH_SIZE } from '../layout';
import { QUARTERS, Vector, distance, minus, plus, vector, xOf, yOf } from '../maths/vector';
import { CELL_SIZE, MB_SIZE, SIDES, stepX, stepY } from '../pictures/macroblock';
import { MARGIN, Place, fetchBlock } from '../pictures/patch';
import { Scene } from '../pictures/scene';
import { Motion } from './motion';
import { Search } from './search';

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

function generalDisparity(scene: Scene, search: Search): Vector {
  const place = new Place();
  for (let probe = 0; probe < PROBES; probe++) {
    const mbX = ((2 * (probe % PROBE_GRID) + 1) * scene.mbWidth) / (2 * PROBE_GRID);
    place.moveTo(mbX, ((2 * (probe / PROBE_GRID) + 1) * scene.mbHeight) / (2 * PROBE_GRID));
    fetchBlock(template, scene.anchor, place, 0, 0, 0, PATCH_SIZE, PATCH_SIZE);
    search.begin(template, scene.otherAnchor, place, 1);
    search.matchOver(0, 0, PATCH_SIZE, PATCH_SIZE);
    for (let row = 0; row <= TALL_STEPS; row++) {
      const y = (row & 1 ? row + 1 : -row) * SCAN_STEP;
      search.tryVector(vector(0, y));
      search.scan(vector(0, y), vector(2 * SCAN_STEP, 0), WIDE_STEPS / 2);
    }
    store<i32>(probes + probe * 4, search.refine());
  }
  return medianProbe();
}

/** The disparity of a macroblock, by following `toAnchor` and matching what is there. */
function macroblockDisparity(
  scene: Scene,
  motion: Motion,
  place: Place,
  toAnchor: Vector,
  general: Vector,
  search: Search,
): Vector {
  const mbX = place.mbX;
  const mbY = place.mbY;
  fetchBlock(template, scene.anchor, place, toAnchor, 0, 0, PATCH_SIZE, PATCH_SIZE);
  search.begin(template, scene.otherAnchor, place, 1);
  search.matchOver(MARGIN / 2, MARGIN / 2, MB_SIZE + MARGIN, MB_SIZE + MARGIN);
  search.tryVector(plus(toAnchor, motion.disparity.vectorAt(2 * mbX - 1, 2 * mbY)));
  search.tryVector(plus(toAnchor, motion.disparity.vectorAt(2 * mbX, 2 * mbY - 1)));
  search.tryVector(plus(toAnchor, motion.disparity.vectorAt(2 * mbX + 2, 2 * mbY - 1)));
  search.tryVector(plus(toAnchor, motion.codedDisparity.centre(mbX, mbY)));
  search.tryVector(plus(toAnchor, general));
  search.scan(vector(xOf(toAnchor) + xOf(general), yOf(search.bestVector)), vector(SCAN_STEP, 0), LOCAL_STEPS);
  return minus(search.refine(), toAnchor);
}

/** The other view's coded motion where a cell is seen there. */
function motionAcross(motion: Motion, column: i32, row: i32, shift: Vector): Vector {
  return motion.otherMotion.sample(column * CELL_SIZE + 4 + (xOf(shift) >> 2), row * CELL_SIZE + 4 + (yOf(shift) >> 2));
}

function supportOfMatch(search: Search): f32 {
  return FAIR_MATCH / (FAIR_MATCH + search.bestCost);
}

/** Measures the motion of a macroblock's quadrant in the other view, then its disparity given that motion. */
function matchCell(scene: Scene, place: Place, quadrant: i32, shift: Vector, search: Search, motion: Motion): void {
  const column = 2 * place.mbX + (quadrant & 1);
  const row = 2 * place.mbY + (quadrant >> 1);
  const x = MARGIN / 2 + (column & 1) * CELL_SIZE;
  const y = MARGIN / 2 + (row & 1) * CELL_SIZE;
  const damage = scene.other.damageAt(column * CELL_SIZE + 4, row * CELL_SIZE + 4, shift);
  fetchBlock(template, scene.other, place, shift, x, y, MB_SIZE, MB_SIZE);
  search.begin(template, scene.otherAnchor, place, 0.5);
  search.matchOver(x, y, MB_SIZE, MB_SIZE);
  search.tryVector(plus(shift, motionAcross(motion, column, row, shift)));
  search.tryVector(plus(shift, motion.carried.vectorAt(column - 1, row)));
  search.tryVector(plus(shift, motion.carried.vectorAt(column, row - 1)));
  search.tryVector(plus(shift, motion.expected.vectorAt(column, row)));
  const toAnchor = minus(search.refine(), shift);
  const motionSupport = supportOfMatch(search) / (damage + 1);

  fetchBlock(template, scene.anchor, place, toAnchor, x, y, MB_SIZE, MB_SIZE);
  search.begin(template, scene.otherAnchor, place, 1);
  search.matchOver(x, y, MB_SIZE, MB_SIZE);
  search.tryVector(plus(toAnchor, shift));
  search.tryVector(plus(toAnchor, motion.disparity.vectorAt(column - 1, row)));
  search.tryVector(plus(toAnchor, motion.disparity.vectorAt(column, row - 1)));
  const disparity = minus(search.refine(), toAnchor);
  motion.disparity.offerVector(column, row, disparity, supportOfMatch(search));
  if (damage < LOST_DAMAGE) motion.carried.offerVector(column, row, toAnchor, motionSupport * supportOfMatch(search));
}

function isAtHole(scene: Scene, mbX: i32, mbY: i32): bool {
  for (let side = 0; side < SIDES; side++) if (scene.holeAt(mbX + stepX(side), mbY + stepY(side)) >= 0) return true;
  return scene.holeAt(mbX, mbY) >= 0;
}

/** Measures `disparity` and `carried` in the holes and, so that they can be checked against `own`, around them. */
export function matchViews(scene: Scene, search: Search, motion: Motion): void {
  motion.codedDisparity.complete();
  if (!scene.other.present || !scene.otherAnchor.present) return;
  motion.otherMotion.complete();
  const general = generalDisparity(scene, search);
  const place = new Place();
  for (let mbY = 0; mbY < scene.mbHeight; mbY++) {
    let shift = general;
    for (let mbX = 0; mbX < scene.mbWidth; mbX++) {
      if (!isAtHole(scene, mbX, mbY)) continue;
      place.moveTo(mbX, mbY);
      const toAnchor = motion.otherMotion.present
        ? motionAcross(motion, 2 * mbX, 2 * mbY, shift)
        : motion.expected.centre(mbX, mbY);
      shift = macroblockDisparity(scene, motion, place, toAnchor, general, search);
      for (let quadrant = 0; quadrant < 4; quadrant++) matchCell(scene, place, quadrant, shift, search, motion);
    }
  }
  motion.disparity.complete();
}
