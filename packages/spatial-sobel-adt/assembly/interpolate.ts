// The ways to choose among directions. A sample that no line can give keeps the value that it has.
import { ANGLES, ANGLES_PER_DIRECTION, MISSING, endOf, lineThrough, prepareAngle, valueOn } from './lines';
import { SIZE, setSample } from './window';

/** The directions to choose among, set by the caller: up to eight f32 pairs of a direction and its strength. */
export const CHOICES: usize = memory.data(8 * 8, 16);

@inline
function angleOf(choice: i32): i32 {
  return <i32>load<f32>(CHOICES + 8 * choice) * ANGLES_PER_DIRECTION;
}

@inline
function strengthOf(choice: i32): f32 {
  return load<f32>(CHOICES + 8 * choice, 4);
}

/**
 * The choices are the top, right, bottom and left strip's. Each sample takes the one with the greatest strength times
 * 16 - l, where l is 1 for a sample next to that strip. Where all those products are 0, it takes the strongest.
 */
export function followNearestStrip(oneEndSuffices: bool): void {
  let strongest = 0;
  for (let strip = 0; strip < 4; strip++) {
    prepareAngle(angleOf(strip));
    if (strengthOf(strip) > strengthOf(strongest)) strongest = strip;
  }
  const topAngle = angleOf(0);
  const rightAngle = angleOf(1);
  const bottomAngle = angleOf(2);
  const leftAngle = angleOf(3);
  const top = <i32>strengthOf(0);
  const right = <i32>strengthOf(1);
  const bottom = <i32>strengthOf(2);
  const left = <i32>strengthOf(3);
  for (let y = 0; y < SIZE; y++) {
    const vertical = max(top * (SIZE - 1 - y), bottom * y);
    const verticalAngle = vertical === top * (SIZE - 1 - y) ? topAngle : bottomAngle;
    for (let x = 0; x < SIZE; x++) {
      const horizontal = max(left * (SIZE - 1 - x), right * x);
      const horizontalAngle = select(leftAngle, rightAngle, horizontal === left * (SIZE - 1 - x));
      const winner = select(verticalAngle, horizontalAngle, vertical >= horizontal);
      const angle = select(winner, angleOf(strongest), (vertical | horizontal) !== 0);
      const value = valueOn(lineThrough(angle, x, y), oneEndSuffices);
      if (value !== MISSING) setSample(x, y, value);
    }
  }
}

/** Each sample is the mean over `count` choices, weighted by their strength. */
export function blendDirections(count: i32, oneEndSuffices: bool): void {
  for (let choice = 0; choice < count; choice++) prepareAngle(angleOf(choice));
  for (let y = 0; y < SIZE; y++) {
    for (let x = 0; x < SIZE; x++) {
      let sum: f32 = 0;
      let weight: f32 = 0;
      for (let choice = 0; choice < count; choice++) {
        const value = valueOn(lineThrough(angleOf(choice), x, y), oneEndSuffices);
        if (value === MISSING) continue;
        sum += <f32>value * strengthOf(choice);
        weight += strengthOf(choice);
      }
      if (weight > 0) setSample(x, y, <i32>nearest(sum / weight));
    }
  }
}

/** For each sample, the least difference so far between the ends of a line through it. */
const SPANS: usize = memory.data(SIZE * SIZE * 2, 16);

function tryAngle(angle: i32): void {
  prepareAngle(angle);
  for (let y = 0; y < SIZE; y++) {
    for (let x = 0; x < SIZE; x++) {
      const line = lineThrough(angle, x, y);
      const first = endOf(line, 0);
      const second = endOf(line, 1);
      const least = SPANS + 2 * (y * SIZE + x);
      if ((first | second) < 0 || abs(first - second) >= <i32>load<u16>(least)) continue;
      store<u16>(least, abs(first - second));
      setSample(x, y, valueOn(line, false));
    }
  }
}

/** Each sample takes the line whose ends differ least, of those within `turns` angles of any of `count` choices. */
export function followLeastSpan(count: i32, turns: i32): void {
  memory.fill(SPANS, 0xff, SIZE * SIZE * 2);
  for (let turn = 0; turn <= turns; turn++) {
    for (let choice = 0; choice < count; choice++) {
      tryAngle((angleOf(choice) + turn) & (ANGLES - 1));
      if (turn > 0) tryAngle((angleOf(choice) - turn) & (ANGLES - 1));
    }
  }
}
