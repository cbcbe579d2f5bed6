// The macroblock being coded, and the record that each macroblock leaves for its neighbours and the loop filter.
import { HAS_LEFT, HAS_TOP, HAS_TOP_LEFT, HAS_TOP_RIGHT } from '@framemend/kernels/assembly/intra-availability';
import { PAIR_BYTES } from '@framemend/kernels/assembly/transform';
import { cbOffset, chromaStride, lumaStride, mbWidth, records } from './picture';

// The first four are mb_type in a P slice (table 7-13).
export const P_16X16 = 0;
export const P_16X8 = 1;
export const P_8X16 = 2;
export const P_8X8 = 3;
export const P_SKIP = 4;
export const I_4X4 = 5;
export const I_16X16 = 6;
export const I_PCM = 7;

// The fields of a record, as offsets.
export const TYPE: usize = 0;
/** coded_block_pattern. */
export const CBP: usize = 1;
export const CHROMA_MODE: usize = 2;
export const MODE_16X16: usize = 3;
/** 32 bits that no other slice shares. */
const SLICE: usize = 4;
/** Per 8x8 block: refIdx as a byte, -1 if intra; and its vector in 32 bits (see vectors.ts). */
export const REFERENCES: usize = 8;
export const VECTORS: usize = 16;
/** Per 4x4 block, in raster order: Intra4x4PredMode; and TotalCoeff, with four each for Cb and Cr after luma's. */
export const MODES_4X4: usize = 32;
export const COUNTS: usize = 48;
export const CHROMA_COUNTS: usize = 64;
/** The best whole-macroblock motion vector and disparity vector, used or not. Later searches start from them. */
export const HINTS: usize = 72;
export const RECORD_BYTES: usize = 80;

// The quantised levels: luma's 8 pairs and chroma's 4 in the kernels' layout, the DC of Intra_16x16 as a left block,
// and four DC levels for each chroma plane.
export const LEVELS_BYTES = 13 * 64 + 16;
export const LEVELS = memory.data(LEVELS_BYTES, 16);
export const CHROMA_LEVELS = LEVELS + 8 * PAIR_BYTES;
export const LUMA_DC_LEVELS = LEVELS + 12 * PAIR_BYTES;
export const CHROMA_DC_LEVELS = LEVELS + 13 * PAIR_BYTES;

export const DC_MODE = 2;

export let mbX = 0;
export let mbY = 0;
/** From the start of a picture to this macroblock's Y, and to its Cb. */
export let lumaAt: usize = 0;
export let chromaAt: usize = 0;
/** Records; a neighbour's is 0 if it is not available (6.4.9). */
export let current: usize = 0;
export let left: usize = 0;
export let top: usize = 0;
export let topLeft: usize = 0;
export let topRight: usize = 0;
/** The same, as intra prediction wants it. */
export let available = 0;

@inline
export function recordAt(x: i32, y: i32): usize {
  return records + <usize>(y * mbWidth + x) * RECORD_BYTES;
}

function inSlice(x: i32, y: i32, slice: i32): usize {
  if (x < 0 || y < 0 || x >= mbWidth) return 0;
  return load<i32>(recordAt(x, y), SLICE) === slice ? recordAt(x, y) : 0;
}

export function moveTo(x: i32, y: i32): void {
  mbX = x;
  mbY = y;
  lumaAt = 16 * (<usize>y * lumaStride + x);
  chromaAt = cbOffset + 8 * (<usize>y * chromaStride + x);
  current = recordAt(x, y);
}

export function joinSlice(slice: i32): void {
  store<i32>(current, slice, SLICE);
  left = inSlice(mbX - 1, mbY, slice);
  top = inSlice(mbX, mbY - 1, slice);
  topLeft = inSlice(mbX - 1, mbY - 1, slice);
  topRight = inSlice(mbX + 1, mbY - 1, slice);
  available =
    (left ? HAS_LEFT : 0) | (top ? HAS_TOP : 0) | (topLeft ? HAS_TOP_LEFT : 0) | (topRight ? HAS_TOP_RIGHT : 0);
}

@inline
export function field(offset: usize): i32 {
  return load<u8>(current + offset);
}

/** Starts a mode: no vectors, no residual, and what neighbours assume of one that is not Intra_4x4. */
export function startMode(type: i32): void {
  store<u8>(current, type, TYPE);
  store<u8>(current, 0, CBP);
  store<i32>(current, -1, REFERENCES);
  v128.store(current, i32x4.splat(0), VECTORS);
  v128.store(current, i8x16.splat(<i8>DC_MODE), MODES_4X4);
  v128.store(current, i32x4.splat(0), COUNTS);
  store<u64>(current, 0, CHROMA_COUNTS);
}

/** The entry left of (x, y) in a `side` by `side` array of bytes in the records, or -1 if it is not available. */
@inline
export function entryLeft(array: usize, side: i32, x: i32, y: i32): i32 {
  if (x > 0) return load<u8>(current + array + y * side + x - 1);
  return left ? <i32>load<u8>(left + array + y * side + side - 1) : -1;
}

@inline
export function entryAbove(array: usize, side: i32, x: i32, y: i32): i32 {
  if (y > 0) return load<u8>(current + array + (y - 1) * side + x);
  return top ? <i32>load<u8>(top + array + (side - 1) * side + x) : -1;
}

/** predIntra4x4PredMode (8.3.1.1). */
export function predictedMode(x: i32, y: i32): i32 {
  const least = min(entryLeft(MODES_4X4, 4, x, y), entryAbove(MODES_4X4, 4, x, y));
  return least < 0 ? DC_MODE : least;
}

/** The column of luma4x4BlkIdx (6.4.3), in 4x4 blocks. */
@inline
export function blockX(index: i32): i32 {
  return (index & 1) | ((index >> 1) & 2);
}

@inline
export function blockY(index: i32): i32 {
  return ((index >> 1) & 1) | ((index >> 2) & 2);
}
