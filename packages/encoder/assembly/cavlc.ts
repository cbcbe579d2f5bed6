// residual_block_cavlc (7.3.5.3.2, 9.2).
import {
  COEFF_TOKEN,
  COEFF_TOKEN_ENTRIES,
  RUN_BEFORE,
  TOTAL_ZEROS,
  TOTAL_ZEROS_CHROMA_DC,
} from '@framemend/kernels/assembly/cavlc-codes';
import { writeBits } from './bits';

/** nC of a chroma DC block. */
export const CHROMA_DC_CONTEXT = -1;
/** The largest level that fits the level_prefix of 15, to which Baseline is held, at every suffixLength. */
export const MAX_LEVEL = 2063;

const ESCAPE_PREFIX = 15;
const ESCAPE_BITS = 12;
const MAX_SUFFIX_LENGTH = 6;

/** The levels that are not zero, last in the scan first, and the place of each in the scan. */
const VALUES = memory.data(16 * 4, 4);
const PLACES = memory.data(16);

@inline
function writeCode(table: usize, entry: i32): void {
  const code = <u32>load<u16>(table + 2 * entry);
  writeBits(code & 0xff, code >> 8);
}

@inline
function valueAt(index: i32): i32 {
  return load<i32>(VALUES + 4 * index);
}

/** The column of table 9-5. */
@inline
function tokenColumn(nC: i32): i32 {
  return nC < 0 ? 4 : i32(nC >= 2) + i32(nC >= 4) + i32(nC >= 8);
}

/** level_prefix, whose last bit is the 1 above the suffix, and level_suffix (9.2.2.1). */
function writeLevel(levelCode: i32, suffixLength: i32): void {
  const escapeFrom = suffixLength === 0 ? 2 * ESCAPE_PREFIX : ESCAPE_PREFIX << suffixLength;
  if (levelCode >= escapeFrom) {
    writeBits((1 << ESCAPE_BITS) | (levelCode - escapeFrom), ESCAPE_PREFIX + 1 + ESCAPE_BITS);
  } else if (suffixLength === 0 && levelCode >= 14) {
    writeBits((1 << 4) | (levelCode - 14), 14 + 1 + 4);
  } else {
    const marker = 1 << suffixLength;
    writeBits(marker | (levelCode & (marker - 1)), (levelCode >> suffixLength) + 1 + suffixLength);
  }
}

function writeLevels(total: i32, trailingOnes: i32): void {
  for (let i = 0; i < trailingOnes; i++) writeBits(u32(valueAt(i) < 0), 1);
  let suffixLength = i32(total > 10 && trailingOnes < 3);
  for (let i = trailingOnes; i < total; i++) {
    const size = abs(valueAt(i));
    // After fewer than three trailing ones the next level cannot be a one, so its code is that much smaller.
    const saving = i === trailingOnes && trailingOnes < 3 ? 2 : 0;
    writeLevel(2 * size - 2 + i32(valueAt(i) < 0) - saving, suffixLength);
    suffixLength = max(suffixLength, 1);
    if (size > 3 << (suffixLength - 1) && suffixLength < MAX_SUFFIX_LENGTH) suffixLength++;
  }
}

function writeRuns(total: i32, length: i32): void {
  let zerosLeft = <i32>load<u8>(PLACES) + 1 - total;
  if (total === length) return;
  if (length === 4) writeCode(TOTAL_ZEROS_CHROMA_DC, 4 * (total - 1) + zerosLeft);
  else writeCode(TOTAL_ZEROS, 16 * (total - 1) + zerosLeft);
  for (let i = 0; i < total - 1 && zerosLeft > 0; i++) {
    const run = <i32>load<u8>(PLACES + i) - <i32>load<u8>(PLACES + i + 1) - 1;
    writeCode(RUN_BEFORE, 16 * (min(zerosLeft, 7) - 1) + run);
    zerosLeft -= run;
  }
}

/** Writes the `length` 16-bit levels that `scan` picks from `levels`. */
export function writeResidualBlock(levels: usize, scan: usize, length: i32, nC: i32): void {
  let total = 0;
  for (let place = length - 1; place >= 0; place--) {
    const value = <i32>load<i16>(levels + 2 * <usize>load<u8>(scan + place));
    store<i32>(VALUES + 4 * total, value);
    store<u8>(PLACES + total, place);
    total += i32(value !== 0);
  }
  let trailingOnes = 0;
  while (trailingOnes < min(total, 3) && abs(valueAt(trailingOnes)) === 1) trailingOnes++;
  writeCode(COEFF_TOKEN, tokenColumn(nC) * COEFF_TOKEN_ENTRIES + 4 * total + trailingOnes);
  if (total === 0) return;
  writeLevels(total, trailingOnes);
  writeRuns(total, length);
}
