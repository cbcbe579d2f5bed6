// Straight lines through the samples of the hole, and the border samples at their two ends.
import { SIZE, isUsable, sampleAt } from './window';

/** Lines come at this many angles in half a turn: the eight directions, and finer steps between them. */
export const ANGLES: i32 = 32;
export const ANGLES_PER_DIRECTION: i32 = ANGLES / 8;
export const MISSING: i32 = -1;

// The border is a ring, clockwise from the top left corner. Places on it are counted in quarter samples.
const RING_SIDE: i32 = SIZE + 1;
const RING_LENGTH: i32 = 4 * RING_SIDE;
const STEPS: i32 = 4;
const RING: usize = memory.data((RING_LENGTH + 1) * 4, 16);
/** The border's value at each place, times `STEPS`, or `MISSING`. */
const BORDER: usize = memory.data((RING_LENGTH * STEPS + 1) * 2, 16);

// A line is three u16: the places of its ends, and the weight of the second.
const LINE_BYTES: i32 = 6;
const WEIGHT_BITS: i32 = 8;
const ANGLE_BYTES: i32 = SIZE * SIZE * LINE_BYTES;
/** Filled an angle at a time, on first use. It lies past the static data, to keep it out of the binary. */
const LINES: usize = (__heap_base + 15) & ~15;
let tracedAngles: u32 = 0;

@inline
function ringAt(index: i32): i32 {
  return load<i32>(RING + 4 * index);
}

@inline
function setRing(index: i32, usable: i32, x: i32, y: i32): void {
  store<i32>(RING + 4 * index, isUsable(usable, x >> 4, y >> 4) ? sampleAt(x, y) : MISSING);
}

/** A corner belongs to a diagonal neighbour. If that is lost, the sides that meet there stand in. */
function mendCorner(index: i32): void {
  if (ringAt(index) !== MISSING) return;
  const before = ringAt((index + RING_LENGTH - 1) % RING_LENGTH);
  const after = ringAt(index + 1);
  store<i32>(RING + 4 * index, (before | after) < 0 ? max(before, after) : (before + after + 1) >> 1);
}

/** Reads the border from the macroblocks in `usable`. Between two samples it is `smooth`, or takes the nearer. */
export function readBorder(usable: i32, smooth: bool): void {
  for (let i = 0; i < RING_SIDE; i++) {
    setRing(i, usable, i - 1, -1);
    setRing(RING_SIDE + i, usable, SIZE, i - 1);
    setRing(2 * RING_SIDE + i, usable, SIZE - i, SIZE);
    setRing(3 * RING_SIDE + i, usable, -1, SIZE - i);
  }
  for (let corner = 0; corner < RING_LENGTH; corner += RING_SIDE) mendCorner(corner);
  store<i32>(RING + 4 * RING_LENGTH, ringAt(0));
  for (let index = 0; index < RING_LENGTH; index++) {
    const from = ringAt(index);
    const to = ringAt(index + 1);
    const between = smooth && (from | to) >= 0;
    for (let step = 0; step < STEPS; step++) {
      const value = between ? from * STEPS + (to - from) * step : (2 * step < STEPS ? from : to) * STEPS;
      store<i16>(BORDER + 2 * (index * STEPS + step), max(value, MISSING));
    }
  }
  store<i16>(BORDER + 2 * RING_LENGTH * STEPS, load<i16>(BORDER));
}

/** How far it is from `at` to the border, moving `step` along that axis per unit of distance. */
@inline
function reach(at: f32, step: f32): f32 {
  return (step > 0 ? <f32>SIZE - at : at + 1) / abs(step);
}

/** Stores the place at which the ray from (x, y) along (dx, dy) meets the border, and returns its length. */
function traceRay(end: usize, x: f32, y: f32, dx: f32, dy: f32): f32 {
  const side = <f32>RING_SIDE;
  const length = min(reach(x, dx), reach(y, dy));
  const across = x + length * dx + 1;
  const down = y + length * dy + 1;
  let place: f32;
  if (length === reach(y, dy)) place = dy > 0 ? 3 * side - across : across;
  else place = dx > 0 ? side + down : 4 * side - down;
  store<u16>(end, <i32>nearest(place * <f32>STEPS));
  return length;
}

function traceLines(angle: i32): void {
  const radians = (<f32>angle * Mathf.PI) / <f32>ANGLES;
  const dx = Mathf.cos(radians);
  const dy = Mathf.sin(radians);
  for (let y = 0; y < SIZE; y++) {
    for (let x = 0; x < SIZE; x++) {
      const line = lineThrough(angle, x, y);
      const first = traceRay(line, <f32>x, <f32>y, dx, dy);
      const second = traceRay(line + 2, <f32>x, <f32>y, -dx, -dy);
      store<u16>(line, <i32>nearest((first / (first + second)) * <f32>(1 << WEIGHT_BITS)), 4);
    }
  }
}

/** Must come before `lineThrough` is asked for this angle. */
export function prepareAngle(angle: i32): void {
  if (tracedAngles & (1 << angle)) return;
  tracedAngles |= 1 << angle;
  traceLines(angle);
}

@inline
export function lineThrough(angle: i32, x: i32, y: i32): usize {
  return LINES + angle * ANGLE_BYTES + (y * SIZE + x) * LINE_BYTES;
}

/** The border at end 0 or 1 of a line, in quarter levels, or `MISSING`. */
@inline
export function endOf(line: usize, end: i32): i32 {
  return load<i16>(BORDER + 2 * <i32>load<u16>(line + 2 * end));
}

/** The sample between the ends of a line, each weighted by the other's distance; `MISSING` if they do not suffice. */
@inline
export function valueOn(line: usize, oneEndSuffices: bool): i32 {
  let first = endOf(line, 0);
  let second = endOf(line, 1);
  if ((first | second) < 0) {
    first = second = max(first, second);
    if (first === MISSING || !oneEndSuffices) return MISSING;
  }
  const unit = STEPS << WEIGHT_BITS;
  return <i32>(<u32>((first << WEIGHT_BITS) + (second - first) * <i32>load<u16>(line, 4) + unit / 2) / unit);
}
