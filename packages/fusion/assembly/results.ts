import { MB_SIZE, holeCount, reserve } from './scene';

const LUMA_SAMPLES = MB_SIZE * MB_SIZE;
const RESULT_BYTES = LUMA_SAMPLES + LUMA_SAMPLES / 2;

let results: usize = 0;
let extrapolated: usize = 0;

export function openResults(): void {
  results = reserve(holeCount * RESULT_BYTES);
  extrapolated = reserve(holeCount);
  memory.fill(extrapolated, 0, holeCount);
}

/** Whether the hole's result holds its extrapolation from the picture itself. */
export function isExtrapolated(hole: i32): bool {
  return load<bool>(extrapolated + hole);
}

export function markExtrapolated(hole: i32): void {
  store<bool>(extrapolated + hole, true);
}

/** The finished samples of one plane of a hole, with no gaps between the rows. */
export function resultOf(hole: i32, plane: i32): usize {
  return results + hole * RESULT_BYTES + (plane > 0 ? LUMA_SAMPLES + ((plane - 1) * LUMA_SAMPLES) / 4 : 0);
}
