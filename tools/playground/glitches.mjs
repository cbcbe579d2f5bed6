// The playground's sample to repair: a few seconds with a few glitches, as a real recording has.
const START_CODE = Buffer.of(0, 0, 1);
const SLICE_TYPES = [1, 5];
/** `test-data/sample.264` has a slice for each row of macroblocks. */
const ROWS = 18;
const REPEATS = 3;
/** The rows that are lost, from `first` to `last`. */
const GLITCHES = [
  { frame: 14, first: 3, last: 5 },
  { frame: 60, first: 8, last: 15 },
  { frame: 61, first: 0, last: 2 },
  { frame: 111, first: 11, last: 14 },
];

const isLost = (slice) =>
  GLITCHES.some(({ frame, first, last }) => slice >= frame * ROWS + first && slice <= frame * ROWS + last);

/** Takes the bytes of `test-data/sample.264`. */
export function withGlitches(sample) {
  const whole = Buffer.concat(Array(REPEATS).fill(sample));
  const kept = [];
  for (let start = 0, slice = 0; start < whole.length;) {
    const next = whole.indexOf(START_CODE, start + START_CODE.length);
    const unit = whole.subarray(start, next < 0 ? whole.length : next);
    const type = unit[unit.indexOf(START_CODE) + START_CODE.length] & 0x1f;
    if (!SLICE_TYPES.includes(type) || !isLost(slice++)) kept.push(unit);
    start += unit.length;
  }
  return Buffer.concat(kept);
}
