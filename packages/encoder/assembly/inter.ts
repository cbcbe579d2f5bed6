// The inter modes. Each partition takes the reference, earlier picture or other view, that costs it least.
import { predictChroma, predictLuma } from '@framemend/kernels/assembly/motion-compensation';
import * as mb from './macroblock';
import {
  cbOffset,
  chromaStride,
  chromaVectorOffset,
  crOffset,
  lumaStride,
  mbHeight,
  mbWidth,
  reconstruction,
  referenceAt,
  referenceCount,
} from './picture';
import { INTER_ROUNDING } from './quantiser';
import { codeChroma, codeInterQuarter } from './residual';
import { bestCost, bestVector, searchMacroblock, searchPartition } from './search';
import {
  partitionHeight,
  partitionWidth,
  referenceOf,
  skipVector,
  startsPartition,
  storePartition,
  vectorOf,
  xOf,
  yOf,
} from './vectors';

function predictPartition(type: i32, block: i32): void {
  const x = 8 * (block & 1);
  const y = 8 * (block >> 1);
  const width = 8 * partitionWidth(type);
  const height = 8 * partitionHeight(type);
  const from = referenceAt(referenceOf(mb.current, block));
  const qx = 4 * (16 * mb.mbX + x) + xOf(vectorOf(mb.current, block));
  const qy = 4 * (16 * mb.mbY + y) + yOf(vectorOf(mb.current, block));
  const luma = reconstruction + mb.lumaAt + y * lumaStride + x;
  const cb = reconstruction + mb.chromaAt + (y >> 1) * chromaStride + (x >> 1);
  predictLuma(luma, lumaStride, from, lumaStride, 16 * mbWidth, 16 * mbHeight, qx, qy, width, height);
  predictChroma(
    cb,
    crOffset,
    chromaStride,
    from + cbOffset,
    crOffset,
    chromaStride,
    8 * mbWidth,
    8 * mbHeight,
    qx,
    qy + chromaVectorOffset,
    width >> 1,
    height >> 1,
  );
}

export function codeSkip(): void {
  mb.startMode(mb.P_SKIP);
  storePartition(mb.P_16X16, 0, 0, skipVector());
  predictPartition(mb.P_16X16, 0);
}

/** Starts P_16X16 with the best vector into one reference, and returns that vector's cost. */
export function chooseWholeVector(refIdx: i32): i32 {
  mb.startMode(mb.P_16X16);
  searchMacroblock(refIdx);
  storePartition(mb.P_16X16, 0, refIdx, bestVector);
  return bestCost;
}

/** Starts a split type with the best reference and vector for each partition, and returns their cost. */
export function chooseSplitVectors(type: i32): i32 {
  mb.startMode(type);
  let total = 0;
  for (let block = 0; block < 4; block++) {
    if (!startsPartition(type, block)) continue;
    let least = i32.MAX_VALUE;
    for (let refIdx = 0; refIdx < referenceCount; refIdx++) {
      searchPartition(type, block, refIdx);
      if (bestCost >= least) continue;
      least = bestCost;
      storePartition(type, block, refIdx, bestVector);
    }
    total += least;
  }
  return total;
}

/** Codes the macroblock with the vectors chosen. */
export function codeInter(): void {
  const type = mb.field(mb.TYPE);
  for (let block = 0; block < 4; block++) {
    if (startsPartition(type, block)) predictPartition(type, block);
  }
  for (let quarter = 0; quarter < 4; quarter++) codeInterQuarter(quarter);
  codeChroma(INTER_ROUNDING);
}
