import { clamp } from '@framemend/kernels/assembly/simd';
import { REFERENCE_BYTES, REFERENCE_POC, SLICE_LISTS } from './layout';

/** `set` is 0, or for a field macroblock of an MBAFF frame its structure. */
@inline
export function listOf(slice: usize, set: i32, list: i32): usize {
  return load<usize>(slice + 8 * set + 4 * list, SLICE_LISTS);
}

@inline
export function entryOf(list: usize, refIdx: i32): usize {
  return list + refIdx * REFERENCE_BYTES;
}

@inline
export function pocOf(entry: usize): i32 {
  return load<i32>(entry, REFERENCE_POC);
}

/** DistScaleFactor (8-197). The two references must differ in POC. */
@inline
export function distanceScale(poc: i32, entry0: usize, entry1: usize): i32 {
  const tb = clamp(poc - pocOf(entry0), -128, 127);
  const td = clamp(pocOf(entry1) - pocOf(entry0), -128, 127);
  return clamp((tb * ((16384 + abs(td / 2)) / td) + 32) >> 6, -1024, 1023);
}
