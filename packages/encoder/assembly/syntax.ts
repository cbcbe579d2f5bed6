// macroblock_layer (7.3.5), from the current record and levels.
import { INTER_CBP, INTRA_CBP } from '@framemend/kernels/assembly/cavlc-codes';
import { blockOffset } from '@framemend/kernels/assembly/dc-transform';
import { FIELD_4X4, ZIGZAG_4X4 } from '@framemend/kernels/assembly/scans';
import { PAIR_BYTES } from '@framemend/kernels/assembly/transform';
import { alignWithZeros, writeBits, writeSigned, writeUnsigned } from './bits';
import { CHROMA_DC_CONTEXT, writeResidualBlock } from './cavlc';
import * as mb from './macroblock';
import { chromaStride, crOffset, isField, lumaStride, reconstruction, referenceCount } from './picture';
import { predictVector, referenceOf, startsPartition, vectorOf, xOf, yOf } from './vectors';

/** In a P slice, the intra types of table 7-11 follow the five of table 7-13. */
const INTRA_TYPES_IN_P = 5;
const MB_TYPE_PCM = 25;
const P_L0_8X8 = 0;
const CHROMA_DC_SCAN = memory.data<u8>([0, 1, 2, 3]);

@inline
function scan(): usize {
  return isField ? FIELD_4X4 : ZIGZAG_4X4;
}

/** nC (9.2.1). */
function contextOf(counts: usize, side: i32, x: i32, y: i32): i32 {
  const a = mb.entryLeft(counts, side, x, y);
  const b = mb.entryAbove(counts, side, x, y);
  return a >= 0 && b >= 0 ? (a + b + 1) >> 1 : max(max(a, b), 0);
}

/** The luma 4x4 block at (x, y), from place `first` of the scan on. */
function writeLumaBlock(x: i32, y: i32, first: i32): void {
  writeResidualBlock(mb.LEVELS + blockOffset(x, y), scan() + first, 16 - first, contextOf(mb.COUNTS, 4, x, y));
}

/** The four luma blocks of an 8x8 one. */
export function writeLumaQuarter(quarter: i32, first: i32): void {
  for (let block = 4 * quarter; block < 4 * quarter + 4; block++)
    writeLumaBlock(mb.blockX(block), mb.blockY(block), first);
}

/** `pattern` is CodedBlockPatternChroma. */
export function writeChroma(pattern: i32): void {
  for (let plane = 0; plane < 2 && pattern > 0; plane++) {
    writeResidualBlock(mb.CHROMA_DC_LEVELS + 8 * plane, CHROMA_DC_SCAN, 4, CHROMA_DC_CONTEXT);
  }
  for (let block = 0; block < 8 && pattern > 1; block++) {
    const x = block & 1;
    const y = (block >> 1) & 1;
    const levels = mb.CHROMA_LEVELS + (block >> 2) * 2 * PAIR_BYTES + blockOffset(x, y);
    writeResidualBlock(levels, scan() + 1, 15, contextOf(mb.CHROMA_COUNTS + (block & 4), 2, x, y));
  }
}

function writeResidual(cbp: i32, separateDc: bool): void {
  // mb_qp_delta: the whole picture has one QP.
  writeSigned(0);
  if (separateDc) writeResidualBlock(mb.LUMA_DC_LEVELS, scan(), 16, contextOf(mb.COUNTS, 4, 0, 0));
  for (let quarter = 0; quarter < 4; quarter++) {
    if ((cbp >> quarter) & 1) writeLumaQuarter(quarter, i32(separateDc));
  }
  writeChroma(cbp >> 4);
}

function writePatternAndResidual(patterns: usize): void {
  const cbp = mb.field(mb.CBP);
  let codeNum = 0;
  while (<i32>load<u8>(patterns + codeNum) !== cbp) codeNum++;
  writeUnsigned(codeNum);
  if (cbp) writeResidual(cbp, false);
}

function writeIntraType(mbType: i32): void {
  writeUnsigned(mbType + (referenceCount > 0 ? INTRA_TYPES_IN_P : 0));
}

function writeIntra4x4(): void {
  writeIntraType(0);
  for (let block = 0; block < 16; block++) {
    const mode = mb.field(mb.MODES_4X4 + 4 * mb.blockY(block) + mb.blockX(block));
    const predicted = mb.predictedMode(mb.blockX(block), mb.blockY(block));
    if (mode === predicted) writeBits(1, 1);
    else writeBits(mode - i32(mode > predicted), 4);
  }
  writeUnsigned(mb.field(mb.CHROMA_MODE));
  writePatternAndResidual(INTRA_CBP);
}

function writeIntra16x16(): void {
  const cbp = mb.field(mb.CBP);
  writeIntraType(1 + mb.field(mb.MODE_16X16) + 4 * (cbp >> 4) + (cbp & 15 ? 12 : 0));
  writeUnsigned(mb.field(mb.CHROMA_MODE));
  writeResidual(cbp, true);
}

function writeSamples(from: usize, stride: usize, size: i32): void {
  for (let y = 0; y < size; y++, from += stride) {
    for (let x = 0; x < size; x += 4) writeBits(bswap<u32>(load<u32>(from + x)), 32);
  }
}

function writePcm(): void {
  writeIntraType(MB_TYPE_PCM);
  alignWithZeros();
  writeSamples(reconstruction + mb.lumaAt, lumaStride, 16);
  writeSamples(reconstruction + mb.chromaAt, chromaStride, 8);
  writeSamples(reconstruction + mb.chromaAt + crOffset, chromaStride, 8);
}

function writeInter(type: i32): void {
  writeUnsigned(type);
  for (let block = 0; block < 4 && type === mb.P_8X8; block++) writeUnsigned(P_L0_8X8);
  for (let block = 0; block < 4 && referenceCount > 1; block++) {
    // te(v) with a range of 1 is one inverted bit.
    if (startsPartition(type, block)) writeBits(1 - referenceOf(mb.current, block), 1);
  }
  for (let block = 0; block < 4; block++) {
    if (!startsPartition(type, block)) continue;
    const predicted = predictVector(type, block, referenceOf(mb.current, block));
    writeSigned(xOf(vectorOf(mb.current, block)) - xOf(predicted));
    writeSigned(yOf(vectorOf(mb.current, block)) - yOf(predicted));
  }
  writePatternAndResidual(INTER_CBP);
}

/** Writes nothing for P_Skip, which is part of the slice's data. */
export function writeMacroblock(): void {
  const type = mb.field(mb.TYPE);
  if (type === mb.I_4X4) writeIntra4x4();
  else if (type === mb.I_16X16) writeIntra16x16();
  else if (type === mb.I_PCM) writePcm();
  else if (type !== mb.P_SKIP) writeInter(type);
}
