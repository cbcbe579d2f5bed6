// Writing down features for a `Mixer`. A lane holds one quadrant's value, and describes it as if it were the top left
// one, so that one network serves all four.
import { surroundings } from './border';
import { edgeErrors, edgeOffsets, foldErrors, foldedCell, quadrantErrors } from './errors';
import { MAX_HYPOTHESES, hypothesis } from './hypothesis';
import { beside, lanesAt, logarithm, opposite, setLanes, times, total } from './lanes';
import { CENTRE, PATCH_BYTES, ROW_BYTES } from './patch';
import { MB_SIZE, isKnown } from './scene';

const MAX_FEATURES = 64;
export const BORDER_ERRORS = 14;
/** A mean squared error that is too small to tell from none. */
const ERROR_UNIT: f32 = 1;

export const holeFeatures = memory.data(MAX_FEATURES * 16, 16);
const allFeatures = memory.data(MAX_HYPOTHESES * MAX_FEATURES * 16, 16);
const folded = memory.data(16 * 16, 16);
const meanPatch = memory.data(PATCH_BYTES, 16);

/** Masks of the quadrants that have samples above or below them, beside them, and at their corner. */
let hasRow = i32x4.splat(0);
let hasColumn = i32x4.splat(0);
let hasCorner = i32x4.splat(0);
let cursor: usize = 0;

/** The features that are put from now on go to `list`. */
export function writeTo(list: usize): void {
  cursor = list;
}

@inline
export function featuresOf(index: i32): usize {
  return allFeatures + index * MAX_FEATURES * 16;
}

@inline
export function put(value: v128): void {
  v128.store(cursor, value);
  cursor += 16;
}

@inline
export function putError(error: v128): void {
  put(logarithm(error, ERROR_UNIT));
}

@inline
export function putFlag(flag: bool): void {
  put(f32x4.splat(flag ? 1 : 0));
}

@inline
export function putMask(mask: v128): void {
  put(v128.and(mask, f32x4.splat(1)));
}

/** For each quadrant, whether the macroblock `across` and `down` from the hole on its own side is known. */
function knownMask(mbX: i32, mbY: i32, across: i32, down: i32): v128 {
  return i32x4(
    -i32(isKnown(mbX - across, mbY - down)),
    -i32(isKnown(mbX + across, mbY - down)),
    -i32(isKnown(mbX - across, mbY + down)),
    -i32(isKnown(mbX + across, mbY + down)),
  );
}

/** The plain mean of the hypotheses over the macroblock. */
function averageHypotheses(count: i32): void {
  const share = i16x8.splat(i16(32767 / count));
  for (let at = CENTRE; at < CENTRE + MB_SIZE * ROW_BYTES; at += ROW_BYTES) {
    let left = i16x8.splat(0);
    let right = left;
    for (let index = 0; index < count; index++) {
      left = i16x8.add(left, v128.load(hypothesis(index).patch + at));
      right = i16x8.add(right, v128.load(hypothesis(index).patch + at, 16));
    }
    v128.store(meanPatch + at, i16x8.q15mulr_sat_s(left, share));
    v128.store(meanPatch + at, i16x8.q15mulr_sat_s(right, share), 16);
  }
}

/** `BORDER_ERRORS` features: how well the margin of `patch` fits the samples around the hole. */
export function putBorderErrors(patch: usize): void {
  if (!v128.any_true(v128.or(v128.or(hasRow, hasColumn), hasCorner))) {
    for (let index = 0; index < BORDER_ERRORS; index++) put(f32x4.splat(0));
    return;
  }
  foldErrors(patch, surroundings, v128.any_true(hasColumn) ? 4 : 2, folded);
  const edge = v128.and(edgeErrors(patch, surroundings), hasRow);
  const row = v128.and(foldedCell(folded, 2, 0), hasRow);
  const column = v128.and(foldedCell(folded, 0, 2), hasColumn);
  putError(edge);
  putError(v128.and(f32x4.sub(edge, f32x4.mul(edgeOffsets, edgeOffsets)), hasRow));
  putError(v128.and(lanesAt(folded, 6), hasRow));
  putError(v128.and(lanesAt(folded, 7), hasRow));
  putError(v128.and(lanesAt(folded, 9), hasColumn));
  putError(v128.and(lanesAt(folded, 13), hasColumn));
  putError(v128.and(lanesAt(folded, 5), hasCorner));
  putError(row);
  putError(column);
  putError(beside(row));
  putError(opposite(column));
  putError(opposite(v128.and(times(f32x4.add(lanesAt(folded, 6), lanesAt(folded, 7)), 0.5), hasRow)));
  putError(beside(column));
  putError(times(total(f32x4.add(row, column)), 0.25));
}

/** Looks at a hole and its hypotheses as a whole, before they are described. */
export function survey(mbX: i32, mbY: i32, count: i32): void {
  hasRow = knownMask(mbX, mbY, 0, 1);
  hasColumn = knownMask(mbX, mbY, 1, 0);
  hasCorner = knownMask(mbX, mbY, 1, 1);
  averageHypotheses(count);
}

/** 2 features: how far a patch is from the mean of all hypotheses, and how much detail it has. */
export function putLooks(patch: usize): void {
  putError(quadrantErrors(patch, meanPatch));
  putError(quadrantErrors(patch, patch + ROW_BYTES + 2));
}

/** Puts the least of each of the first `errors` features from hypothesis `first` on, and makes all relative to it. */
export function putLeastErrors(errors: i32, first: i32, count: i32): void {
  for (let feature = 0; feature < errors; feature++) {
    let least = lanesAt(featuresOf(first), feature);
    for (let index = first + 1; index < count; index++) least = f32x4.pmin(least, lanesAt(featuresOf(index), feature));
    for (let index = 0; index < count; index++) {
      setLanes(featuresOf(index), feature, f32x4.sub(lanesAt(featuresOf(index), feature), least));
    }
    put(least);
  }
}

/** 5 features: which macroblocks around each quadrant have samples. */
export function putNeighbourhood(): void {
  putMask(hasRow);
  putMask(hasColumn);
  putMask(hasCorner);
  putMask(opposite(hasRow));
  putMask(beside(hasColumn));
}
