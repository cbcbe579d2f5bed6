// Codes the difference between the source and the prediction, which lies in the reconstruction, and adds it there.
import { copyBlock } from '@framemend/kernels/assembly/blocks';
import { blockOffset, hadamard4, placeChromaDc, placeLumaDc } from '@framemend/kernels/assembly/dc-transform';
import { zipLow64 } from '@framemend/kernels/assembly/simd';
import {
  PAIR_BYTES,
  RIGHT_BLOCK,
  addPair,
  addResidual4x4,
  pairToResiduals,
} from '@framemend/kernels/assembly/transform';
import { position, takeBack } from './bits';
import { ssd } from './distortion';
import { transformDifferences } from './forward-transform';
import * as mb from './macroblock';
import { chromaStride, crOffset, lumaStride, reconstruction, source } from './picture';
import { CHROMA, INTER_ROUNDING, INTRA_ROUNDING, LUMA, dcScale, lambda, quantiseDc, quantisePair } from './quantiser';
import { writeChroma, writeLumaQuarter } from './syntax';

/** Coefficients, laid out like the luma levels. */
const PAIRS = memory.data(8 * 64, 16);
const SCRATCH = memory.data(128, 16);
const DC = memory.data(64, 16);

/** `at` is an offset into a picture. */
function transformPair(pair: usize, at: usize, stride: usize): void {
  transformDifferences(pair, source + at, stride, reconstruction + at, stride, false);
}

/** How many levels of a 4x4 block are not zero. */
function countLevels(block: usize): i32 {
  const first = zipLow64(v128.load64_zero(block), v128.load64_zero(block, 16));
  const last = zipLow64(v128.load64_zero(block, 32), v128.load64_zero(block, 48));
  return popcnt(i8x16.bitmask(i8x16.ne(i8x16.narrow_i16x8_s(first, last), i8x16.splat(0))));
}

/** Quantises a pair, notes its two counts at `counts` in the record, and returns their sum. */
function quantiseAndCount(pair: usize, levels: usize, counts: usize, quantiser: usize, rounding: i32): i32 {
  quantisePair(pair, levels, quantiser, rounding);
  store<u8>(mb.current + counts, countLevels(levels));
  store<u8>(mb.current + counts + 1, countLevels(levels + RIGHT_BLOCK));
  return mb.field(counts) + mb.field(counts + 1);
}

/** Moves the DC coefficient of a block to `DC`, where it gets a transform of its own. */
@inline
function takeDc(block: usize, entry: i32): void {
  store<i32>(DC + 4 * entry, load<i16>(block));
  store<i16>(block, 0);
}

@inline
function markCoded(bits: i32): void {
  store<u8>(mb.current, mb.field(mb.CBP) | bits, mb.CBP);
}

/** (x, y) is in 4x4 blocks. */
@inline
export function lumaBlockAt(x: i32, y: i32): usize {
  return mb.lumaAt + 4 * (y * lumaStride + x);
}

export function codeIntra4x4(x: i32, y: i32): void {
  const at = lumaBlockAt(x, y);
  // The block is worked on as the left one of a pair, whichever it is.
  transformPair(PAIRS, at, lumaStride);
  quantisePair(PAIRS, SCRATCH, LUMA, INTRA_ROUNDING);
  for (let column = 0; column < 64; column += 16)
    store<u64>(mb.LEVELS + blockOffset(x, y) + column, load<u64>(SCRATCH + column));
  const count = countLevels(SCRATCH);
  store<u8>(mb.current + 4 * y + x, count, mb.COUNTS);
  if (count === 0) return;
  markCoded(1 << ((y & 2) | (x >> 1)));
  pairToResiduals(SCRATCH, PAIRS);
  addResidual4x4(reconstruction + at, lumaStride, SCRATCH);
}

export function codeIntra16x16(): void {
  for (let block = 0; block < 16; block += 2) {
    const x = block & 3;
    const y = block >> 2;
    const pair = PAIRS + blockOffset(x, y);
    transformPair(pair, lumaBlockAt(x, y), lumaStride);
    takeDc(pair, block);
    takeDc(pair + RIGHT_BLOCK, block + 1);
    if (quantiseAndCount(pair, mb.LEVELS + blockOffset(x, y), mb.COUNTS + block, LUMA, INTRA_ROUNDING)) markCoded(15);
  }
  for (let row = 0; row < 4; row++) hadamard4(DC + 16 * row, 4);
  for (let column = 0; column < 4; column++) hadamard4(DC + 4 * column, 16);
  for (let entry = 0; entry < 16; entry++) {
    const level = quantiseDc(load<i32>(DC + 4 * entry), 2, LUMA, INTRA_ROUNDING);
    store<i16>(mb.LUMA_DC_LEVELS + 16 * (entry & 3) + 2 * (entry >> 2), level);
  }
  placeLumaDc(PAIRS, mb.LUMA_DC_LEVELS, dcScale(LUMA));
  for (let block = 0; block < 16; block += 2) {
    addPair(
      reconstruction + lumaBlockAt(block & 3, block >> 2),
      lumaStride,
      PAIRS + blockOffset(block & 3, block >> 2),
    );
  }
}

/** Adds two pairs to an 8x8 block, keeps its prediction at `backup`, and returns how much squared error that saves. */
function addAndWeigh(at: usize, stride: usize, pairs: usize, backup: usize): i32 {
  const before = ssd(source + at, reconstruction + at, stride, 8);
  copyBlock(backup, 8, reconstruction + at, stride, 8, 8);
  addPair(reconstruction + at, stride, pairs);
  addPair(reconstruction + at + 4 * stride, stride, pairs + PAIR_BYTES);
  return before - ssd(source + at, reconstruction + at, stride, 8);
}

/** The residual of one 8x8 block of an inter macroblock, if it is worth its bits. */
export function codeInterQuarter(quarter: i32): void {
  const at = lumaBlockAt(2 * (quarter & 1), quarter & 2);
  const counts = mb.COUNTS + 2 * (quarter & 1) + 4 * (quarter & 2);
  let levels = 0;
  for (let half = 0; half < 2; half++) {
    const pair = PAIRS + half * PAIR_BYTES;
    transformPair(pair, at + 4 * half * lumaStride, lumaStride);
    levels += quantiseAndCount(
      pair,
      mb.LEVELS + (2 * quarter + half) * PAIR_BYTES,
      counts + 4 * half,
      LUMA,
      INTER_ROUNDING,
    );
  }
  if (levels === 0) return;
  const start = position;
  writeLumaQuarter(quarter, 0);
  if (lambda * <f32>takeBack(start) < <f32>addAndWeigh(at, lumaStride, PAIRS, SCRATCH)) {
    markCoded(1 << quarter);
    return;
  }
  copyBlock(reconstruction + at, lumaStride, SCRATCH, 8, 8, 8);
  store<u16>(mb.current + counts, 0);
  store<u16>(mb.current + counts + 4, 0);
}

/** Returns CodedBlockPatternChroma, as far as this plane goes. */
function quantiseChromaPlane(plane: i32, rounding: i32): i32 {
  const pairs = PAIRS + 2 * plane * PAIR_BYTES;
  let alternating = 0;
  for (let half = 0; half < 2; half++) {
    const pair = pairs + half * PAIR_BYTES;
    const index = 2 * plane + half;
    transformPair(pair, mb.chromaAt + plane * crOffset + 4 * half * chromaStride, chromaStride);
    // In this order, the four-point Hadamard transform is the 2x2 one.
    takeDc(pair, half);
    takeDc(pair + RIGHT_BLOCK, 3 - half);
    alternating += quantiseAndCount(
      pair,
      mb.CHROMA_LEVELS + index * PAIR_BYTES,
      mb.CHROMA_COUNTS + 2 * index,
      CHROMA,
      rounding,
    );
  }
  hadamard4(DC, 4);
  const levels = mb.CHROMA_DC_LEVELS + 8 * plane;
  for (let entry = 0; entry < 4; entry++)
    store<i16>(levels + 2 * entry, quantiseDc(load<i32>(DC + 4 * entry), 1, CHROMA, rounding));
  placeChromaDc(pairs, levels, dcScale(CHROMA));
  return alternating ? 2 : i32(load<u64>(levels) !== 0);
}

/** The residual of both chroma planes, if it is worth its bits. */
export function codeChroma(rounding: i32): void {
  const pattern = max(quantiseChromaPlane(0, rounding), quantiseChromaPlane(1, rounding));
  if (pattern === 0) return;
  const start = position;
  writeChroma(pattern);
  const savedInCb = addAndWeigh(mb.chromaAt, chromaStride, PAIRS, SCRATCH);
  const savedInCr = addAndWeigh(mb.chromaAt + crOffset, chromaStride, PAIRS + 2 * PAIR_BYTES, SCRATCH + 64);
  if (lambda * <f32>takeBack(start) < <f32>(savedInCb + savedInCr)) {
    markCoded(pattern << 4);
    return;
  }
  copyBlock(reconstruction + mb.chromaAt, chromaStride, SCRATCH, 8, 8, 8);
  copyBlock(reconstruction + mb.chromaAt + crOffset, chromaStride, SCRATCH + 64, 8, 8, 8);
  store<u64>(mb.current, 0, mb.CHROMA_COUNTS);
}
