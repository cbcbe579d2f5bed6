import { MB_SIZE, holeCount, reserve } from './scene';

const LUMA_SAMPLES = MB_SIZE * MB_SIZE;
const RESULT_BYTES = LUMA_SAMPLES + LUMA_SAMPLES / 2;

let results: usize = 0;

export function openResults(): void {
  results = reserve(holeCount * RESULT_BYTES);
}

/** The finished samples of one plane of a hole, with no gaps between the rows. */
export function resultOf(hole: i32, plane: i32): usize {
  return results + hole * RESULT_BYTES + (plane > 0 ? LUMA_SAMPLES + ((plane - 1) * LUMA_SAMPLES) / 4 : 0);
}
