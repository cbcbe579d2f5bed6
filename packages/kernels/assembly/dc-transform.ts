// The transforms of DC coefficients, which also scale them and place them in their blocks' pairs (see transform.ts).
import { PAIR_BYTES, RIGHT_BLOCK } from './transform';

/** Where the 4x4 block at (x, y) starts among a macroblock's pairs, which are in the order of luma4x4BlkIdx. */
@inline
export function blockOffset(x: i32, y: i32): usize {
  return <usize>(((y & 2) << 1) | (x & 2) | (y & 1)) * PAIR_BYTES + <usize>(x & 1) * RIGHT_BLOCK;
}

/** The four-point Hadamard transform of 32-bit values `step` bytes apart, in place. */
@inline
export function hadamard4(at: usize, step: usize): void {
  const sumFirst = load<i32>(at) + load<i32>(at + step);
  const differenceFirst = load<i32>(at) - load<i32>(at + step);
  const sumLast = load<i32>(at + 2 * step) + load<i32>(at + 3 * step);
  const differenceLast = load<i32>(at + 2 * step) - load<i32>(at + 3 * step);
  store<i32>(at, sumFirst + sumLast);
  store<i32>(at + step, sumFirst - sumLast);
  store<i32>(at + 2 * step, differenceFirst - differenceLast);
  store<i32>(at + 3 * step, differenceFirst + differenceLast);
}

const WORK = memory.data(64, 16);

/** 8.5.10. `levels` is laid out as the left block of a pair; `scale` is LevelScale4x4(QP % 6, 0, 0) << QP / 6. */
export function placeLumaDc(pairs: usize, levels: usize, scale: i32): void {
  for (let x = 0; x < 4; x++) v128.store(WORK + 16 * x, v128.load16x4_s(levels + 16 * x));
  for (let i = 0; i < 4; i++) hadamard4(WORK + 16 * i, 4);
  for (let i = 0; i < 4; i++) hadamard4(WORK + 4 * i, 16);
  for (let i = 0; i < 16; i++) {
    store<i16>(pairs + blockOffset(i >> 2, i & 3), (load<i32>(WORK + 4 * i) * scale + 32) >> 6);
  }
}

/** 8.5.11 for one plane's two pairs. `levels` is four 16-bit values in raster order; `scale` is as for luma. */
export function placeChromaDc(pairs: usize, levels: usize, scale: i32): void {
  const upperSum = <i32>load<i16>(levels) + load<i16>(levels, 2);
  const upperDifference = <i32>load<i16>(levels) - load<i16>(levels, 2);
  const lowerSum = <i32>load<i16>(levels, 4) + load<i16>(levels, 6);
  const lowerDifference = <i32>load<i16>(levels, 4) - load<i16>(levels, 6);
  store<i16>(pairs, ((upperSum + lowerSum) * scale) >> 5);
  store<i16>(pairs + RIGHT_BLOCK, ((upperDifference + lowerDifference) * scale) >> 5);
  store<i16>(pairs + PAIR_BYTES, ((upperSum - lowerSum) * scale) >> 5);
  store<i16>(pairs + PAIR_BYTES + RIGHT_BLOCK, ((upperDifference - lowerDifference) * scale) >> 5);
}
