// Chooses a macroblock's mode by rate and distortion: each that stands a chance is coded in place and priced.
import { copyBlock } from '@framemend/kernels/assembly/blocks';
import { position, takeBack } from './bits';
import { ssd } from './distortion';
import { chooseSplitVectors, chooseWholeVector, codeInter, codeSkip } from './inter';
import { codePcm, tryIntra16x16, tryIntra4x4 } from './intra';
import * as mb from './macroblock';
import { chromaStride, crOffset, isQuick, lumaStride, reconstruction, referenceCount, source } from './picture';
import { lambda } from './quantiser';
import { writeMacroblock } from './syntax';

/** I_PCM's samples. As it has no error, it also beats every mode that would break the limit of 3200 bits (A.3.1). */
const PCM_BITS: f32 = 3072;
/** About the fewest bits that a split or intra macroblock takes. A mode that costs less than that has won. */
const SPLIT_BITS: f32 = 12;
/** A mode is coded only if its prediction's error is within this many eighths of the best so far. */
const PROMISING_EIGHTHS = 10;

/** The quick manner settles for a mode that costs no more than this many bits, and for skipping at fewer. */
const QUICK_BITS: f32 = 1000;
const QUICK_SKIP_BITS: f32 = 24;

const KEPT_RECORD = memory.data(80, 16);
const KEPT_LEVELS = memory.data(mb.LEVELS_BYTES, 16);
const KEPT_SAMPLES = memory.data(384, 16);
let keptCost: f32 = 0;
/** The least prediction error of an inter mode. */
let leastError = 0;

@inline
function transfer(kept: usize, at: usize, stride: usize, size: i32, keeping: bool): void {
  if (keeping) copyBlock(kept, size, reconstruction + at, stride, size, size);
  else copyBlock(reconstruction + at, stride, kept, size, size, size);
}

/** Copies the coded macroblock to where the best is kept, or back. The hints belong to no mode, and stay. */
function transferMacroblock(keeping: bool): void {
  memory.copy(keeping ? KEPT_RECORD : mb.current, keeping ? mb.current : KEPT_RECORD, mb.HINTS);
  memory.copy(keeping ? KEPT_LEVELS : mb.LEVELS, keeping ? mb.LEVELS : KEPT_LEVELS, mb.LEVELS_BYTES);
  transfer(KEPT_SAMPLES, mb.lumaAt, lumaStride, 16, keeping);
  transfer(KEPT_SAMPLES + 256, mb.chromaAt, chromaStride, 8, keeping);
  transfer(KEPT_SAMPLES + 320, mb.chromaAt + crOffset, chromaStride, 8, keeping);
}

@inline
function errorAt(at: usize, stride: usize, size: i32): i32 {
  return ssd(source + at, reconstruction + at, stride, size);
}

function keepIfBest(): void {
  const start = position;
  writeMacroblock();
  // A macroblock that is not skipped also ends a run of skipped ones.
  const bits = takeBack(start) + i32(mb.field(mb.TYPE) !== mb.P_SKIP);
  const chromaError = errorAt(mb.chromaAt, chromaStride, 8) + errorAt(mb.chromaAt + crOffset, chromaStride, 8);
  const cost = <f32>(errorAt(mb.lumaAt, lumaStride, 16) + chromaError) + lambda * <f32>bits;
  if (cost >= keptCost) return;
  keptCost = cost;
  transferMacroblock(true);
}

function errorLimit(): i32 {
  return leastError === i32.MAX_VALUE ? leastError : (leastError * PROMISING_EIGHTHS) >> 3;
}

function weighInter(error: i32): void {
  if (error > errorLimit()) return;
  leastError = min(leastError, error);
  codeInter();
  keepIfBest();
}

function isSettled(): bool {
  return keptCost < lambda * (isQuick && referenceCount > 0 ? QUICK_BITS : SPLIT_BITS);
}

function tryInterModes(): void {
  codeSkip();
  keepIfBest();
  if (isQuick && keptCost < lambda * QUICK_SKIP_BITS) return;
  for (let refIdx = 0; refIdx < referenceCount; refIdx++) weighInter(chooseWholeVector(refIdx));
  if (isSettled() || load<u8>(KEPT_RECORD, mb.TYPE) === mb.P_SKIP) return;
  const quartersError = chooseSplitVectors(mb.P_8X8);
  weighInter(quartersError);
  // Where four vectors are far from paying, two will not either.
  if (isQuick || quartersError > errorLimit()) return;
  weighInter(chooseSplitVectors(mb.P_16X8));
  weighInter(chooseSplitVectors(mb.P_8X16));
}

/** Leaves the current macroblock coded in its best mode. */
export function decideMacroblock(): void {
  keptCost = f32.MAX_VALUE;
  leastError = i32.MAX_VALUE;
  if (referenceCount > 0) tryInterModes();
  if (!(isQuick && isSettled()) && tryIntra16x16(errorLimit())) keepIfBest();
  if (!isSettled() && tryIntra4x4(errorLimit())) keepIfBest();
  if (keptCost > lambda * PCM_BITS) {
    codePcm();
    keepIfBest();
  }
  transferMacroblock(false);
}
