// Partitions and the prediction of their vectors (8.4.1). A vector is x in the low 16 bits and y in the high, in
// quarter samples. Partitions are never smaller than 8x8, so places and sizes here are in 8x8 blocks.
import {
  P_16X16,
  P_16X8,
  P_8X16,
  P_8X8,
  REFERENCES,
  VECTORS,
  current,
  left,
  top,
  topLeft,
  topRight,
} from './macroblock';

@inline
export function vector(x: i32, y: i32): i32 {
  return (x & 0xffff) | (y << 16);
}

@inline
export function xOf(packed: i32): i32 {
  return (packed << 16) >> 16;
}

@inline
export function yOf(packed: i32): i32 {
  return packed >> 16;
}

@inline
export function partitionWidth(type: i32): i32 {
  return type === P_8X16 || type === P_8X8 ? 1 : 2;
}

@inline
export function partitionHeight(type: i32): i32 {
  return type === P_16X8 || type === P_8X8 ? 1 : 2;
}

/** Whether one of a type's partitions starts at an 8x8 block, given in raster order. */
@inline
export function startsPartition(type: i32, block: i32): bool {
  return (block & 1) % partitionWidth(type) === 0 && (block >> 1) % partitionHeight(type) === 0;
}

@inline
export function referenceOf(record: usize, block: i32): i32 {
  return record ? <i32>load<i8>(record + block, REFERENCES) : -1;
}

@inline
export function vectorOf(record: usize, block: i32): i32 {
  return record ? load<i32>(record + 4 * block, VECTORS) : 0;
}

export function storePartition(type: i32, block: i32, refIdx: i32, packed: i32): void {
  for (let y = 0; y < partitionHeight(type); y++) {
    for (let x = 0; x < partitionWidth(type); x++) {
      store<i8>(current + block + 2 * y + x, refIdx, REFERENCES);
      store<i32>(current + 4 * (block + 2 * y + x), packed, VECTORS);
    }
  }
}

/** The record that holds the 8x8 block (x, y), if that is coded before the partition that it borders. */
function recordHolding(x: i32, y: i32): usize {
  if (y < 0) return x < 0 ? topLeft : x < 2 ? top : topRight;
  return x < 0 ? left : x < 2 ? current : 0;
}

@inline
function blockIn(x: i32, y: i32): i32 {
  return 2 * (y & 1) + (x & 1);
}

@inline
function median(a: i32, b: i32, c: i32): i32 {
  return max(min(a, b), min(max(a, b), c));
}

/** mvpL0 (8.4.1.3) of the partition that starts at `block`. Earlier partitions must have been stored. */
export function predictVector(type: i32, block: i32, refIdx: i32): i32 {
  const x = block & 1;
  const y = block >> 1;
  const cornerX = recordHolding(x + partitionWidth(type), y - 1) ? x + partitionWidth(type) : x - 1;
  const recordA = recordHolding(x - 1, y);
  const recordB = recordHolding(x, y - 1);
  const recordC = recordHolding(cornerX, y - 1);
  const a = vectorOf(recordA, blockIn(x - 1, y));
  const b = vectorOf(recordB, blockIn(x, y - 1));
  const c = vectorOf(recordC, blockIn(cornerX, y - 1));
  const matchesA = referenceOf(recordA, blockIn(x - 1, y)) === refIdx;
  const matchesB = referenceOf(recordB, blockIn(x, y - 1)) === refIdx;
  const matchesC = referenceOf(recordC, blockIn(cornerX, y - 1)) === refIdx;

  if (type === P_16X8 && (y === 0 ? matchesB : matchesA)) return y === 0 ? b : a;
  if (type === P_8X16 && (x === 0 ? matchesA : matchesC)) return x === 0 ? a : c;
  if (!recordB && !recordC) return a;
  if (i32(matchesA) + i32(matchesB) + i32(matchesC) === 1) return matchesA ? a : matchesB ? b : c;
  return vector(median(xOf(a), xOf(b), xOf(c)), median(yOf(a), yOf(b), yOf(c)));
}

@inline
function isStill(record: usize, block: i32): bool {
  return !record || (referenceOf(record, block) === 0 && vectorOf(record, block) === 0);
}

/** The vector of P_Skip (8.4.1.1). */
export function skipVector(): i32 {
  return isStill(left, 1) || isStill(top, 2) ? 0 : predictVector(P_16X16, 0, 0);
}
