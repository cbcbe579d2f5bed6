// The corrections that only luma gets.
import { holeMotion } from './blend';
import { surroundings } from './border';
import { SHARED_CORRECTIONS, SIGNAL_BITS, signalOf, smooth } from './corrections';
import { second } from './frame';
import { lanesAt } from './lanes';
import { toSecond } from './options';
import { CENTRE, LUMA_BYTES, MARGIN, ROW_BYTES, fetchLuma } from './patch';
import { isExtrapolated, resultOf } from './results';
import { MB_SIZE } from './scene';

/** The mismatch along all received sides of the picture, interpolated: a change of exposure, as a rule. */
const OFFSET = SHARED_CORRECTIONS;
/** Blur across minus blur down, for motion that is uncertain along one axis. */
const STREAK = OFFSET + 1;
/** The difference to the second reference, smoothed and then the rest. Adding it lessens noise; subtracting it continues a change. */
const TREND = STREAK + 1;
const GRAIN = TREND + 1;
/** The difference to the hole's extrapolation from the picture itself. */
const SPATIAL = GRAIN + 1;
export const CORRECTIONS = SPATIAL + 1;

/** The rows of a patch that hold the macroblock, in bytes. */
const TOP = MARGIN * ROW_BYTES;
const BOTTOM = TOP + MB_SIZE * ROW_BYTES;
const REACH = 3;

// Smoothing sideways reads a little before and after a patch; the samples that are used do not depend on that.
const scratch = memory.data(3 * LUMA_BYTES + 32, 16) + 16;
const first = scratch;
const other = scratch + LUMA_BYTES;
const third = scratch + 2 * LUMA_BYTES;

/** The signal becomes the macroblock of patch `a` minus that of `b`, shifted left. */
function setDifference(correction: i32, a: usize, b: usize, shift: i32): void {
  for (let chunk = 0; chunk < 2 * MB_SIZE; chunk++) {
    const at = CENTRE + (chunk >> 1) * ROW_BYTES + (chunk & 1) * 16;
    v128.store(signalOf(correction) + chunk * 16, i16x8.shl(i16x8.sub(v128.load(a + at), v128.load(b + at)), shift));
  }
}

function prepareStreak(): void {
  smooth(surroundings, first, REACH * 2, TOP, BOTTOM);
  smooth(surroundings, other, REACH * ROW_BYTES, TOP, BOTTOM);
  setDifference(STREAK, first, other, SIGNAL_BITS);
}

function prepareTrend(hole: i32): void {
  fetchLuma(first, second, toSecond(lanesAt(holeMotion, hole)), MARGIN);
  for (let at = 0; at < LUMA_BYTES; at += 16) {
    v128.store(first + at, i16x8.shl(i16x8.sub(v128.load(first + at), v128.load(surroundings + at)), SIGNAL_BITS));
  }
  smooth(first, other, 2 * ROW_BYTES, TOP - REACH * ROW_BYTES, BOTTOM + REACH * ROW_BYTES);
  smooth(other, third, REACH * ROW_BYTES, TOP, BOTTOM);
  smooth(third, other, 2 * 2, TOP, BOTTOM);
  smooth(other, third, REACH * 2, TOP, BOTTOM);
  setDifference(GRAIN, first, third, 0);
  memory.fill(first + TOP, 0, BOTTOM - TOP);
  setDifference(TREND, third, first, 0);
}

function prepareSpatial(hole: i32): void {
  for (let chunk = 0; chunk < 2 * MB_SIZE; chunk++) {
    v128.store(
      first + CENTRE + (chunk >> 1) * ROW_BYTES + (chunk & 1) * 16,
      v128.load8x8_u(resultOf(hole, 0) + chunk * 8),
    );
  }
  setDifference(SPATIAL, first, surroundings, SIGNAL_BITS);
}

/** The hole has been entered. Signals that cannot be made are 0. */
export function prepareLumaCorrections(hole: i32, offset: f32): void {
  const level = i16x8.splat(i16(offset * f32(1 << SIGNAL_BITS)));
  for (let at = signalOf(OFFSET); at < signalOf(STREAK); at += 16) v128.store(at, level);
  prepareStreak();
  memory.fill(signalOf(TREND), 0, signalOf(CORRECTIONS) - signalOf(TREND));
  if (second.present) prepareTrend(hole);
  if (isExtrapolated(hole)) prepareSpatial(hole);
}
