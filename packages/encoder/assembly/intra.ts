// The intra modes. Each function codes the current macroblock in place.
import { copyBlock } from '@framemend/kernels/assembly/blocks';
import {
  CHROMA_NEEDS,
  LUMA_NEEDS,
  NXN_NEEDS,
  allows,
  blockAvailability,
} from '@framemend/kernels/assembly/intra-availability';
import { predictIntra4x4 } from '@framemend/kernels/assembly/intra-blocks';
import { predictIntra16x16, predictIntraChroma } from '@framemend/kernels/assembly/intra-macroblock';
import { satd, satd4x4 } from './distortion';
import * as mb from './macroblock';
import { chromaStride, crOffset, lumaStride, reconstruction, source } from './picture';
import { INTRA_ROUNDING, motionLambda } from './quantiser';
import { codeChroma, codeIntra16x16, codeIntra4x4, lumaBlockAt } from './residual';

/** The bits of rem_intra4x4_pred_mode. */
const UNPREDICTED_MODE_BITS = 3;

/** A cost and its mode in one number, so that `min` finds the best mode. */
@inline
function rank(cost: i32, mode: i32): i32 {
  return (cost << 4) | mode;
}

function predictChroma(mode: i32): i32 {
  let cost = motionLambda * mode;
  for (let at = mb.chromaAt; at <= mb.chromaAt + crOffset; at += crOffset) {
    predictIntraChroma(reconstruction + at, chromaStride, mode, mb.available);
    cost += satd(source + at, chromaStride, reconstruction + at, chromaStride, 8, 8);
  }
  return cost;
}

function codeIntraChroma(): void {
  let best = i32.MAX_VALUE;
  for (let mode = 0; mode < 4; mode++) {
    if (allows(mb.available, CHROMA_NEEDS, mode)) best = min(best, rank(predictChroma(mode), mode));
  }
  store<u8>(mb.current, best & 15, mb.CHROMA_MODE);
  predictChroma(best & 15);
  codeChroma(INTRA_ROUNDING);
}

/** Gives up, and returns false, if the prediction's error is above `limit`. */
export function tryIntra16x16(limit: i32): bool {
  const at = reconstruction + mb.lumaAt;
  let best = i32.MAX_VALUE;
  for (let mode = 0; mode < 4; mode++) {
    if (!allows(mb.available, LUMA_NEEDS, mode)) continue;
    predictIntra16x16(at, lumaStride, mode, mb.available);
    best = min(best, rank(satd(source + mb.lumaAt, lumaStride, at, lumaStride, 16, 16), mode));
  }
  if (best >> 4 > limit) return false;
  mb.startMode(mb.I_16X16);
  store<u8>(mb.current, best & 15, mb.MODE_16X16);
  predictIntra16x16(at, lumaStride, best & 15, mb.available);
  codeIntra16x16();
  codeIntraChroma();
  return true;
}

/** Predicts a 4x4 block by its best mode, and returns that mode's cost. */
function predictBlock(x: i32, y: i32): i32 {
  const at = lumaBlockAt(x, y);
  const available = blockAvailability(mb.available, x, y, 1);
  const predicted = mb.predictedMode(x, y);
  let best = i32.MAX_VALUE;
  for (let mode = 0; mode < 9; mode++) {
    if (!allows(available, NXN_NEEDS, mode)) continue;
    predictIntra4x4(reconstruction + at, lumaStride, mode, available);
    const modeCost = mode === predicted ? 0 : motionLambda * UNPREDICTED_MODE_BITS;
    best = min(best, rank(satd4x4(source + at, reconstruction + at, lumaStride) + modeCost, mode));
  }
  store<u8>(mb.current + 4 * y + x, best & 15, mb.MODES_4X4);
  predictIntra4x4(reconstruction + at, lumaStride, best & 15, available);
  return best >> 4;
}

/** Gives up, and returns false, once the prediction's error is above `limit`. */
export function tryIntra4x4(limit: i32): bool {
  mb.startMode(mb.I_4X4);
  for (let block = 0; block < 16; block++) {
    limit -= predictBlock(mb.blockX(block), mb.blockY(block));
    if (limit < 0) return false;
    codeIntra4x4(mb.blockX(block), mb.blockY(block));
  }
  codeIntraChroma();
  return true;
}

export function codePcm(): void {
  mb.startMode(mb.I_PCM);
  // Neighbours take every block of I_PCM to have 16 coefficients (9.2.1).
  memory.fill(mb.current + mb.COUNTS, 16, 24);
  copyBlock(reconstruction + mb.lumaAt, lumaStride, source + mb.lumaAt, lumaStride, 16, 16);
  for (let at = mb.chromaAt; at <= mb.chromaAt + crOffset; at += crOffset) {
    copyBlock(reconstruction + at, chromaStride, source + at, chromaStride, 8, 8);
  }
}
