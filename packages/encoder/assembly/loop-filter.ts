// The deblocking filter (8.7), for frames or fields whose slices all have one reference list and one QP.
import {
  deblockChromaHorizontal,
  deblockChromaVertical,
  deblockLumaHorizontal,
  deblockLumaVertical,
} from '@framemend/kernels/assembly/deblock';
import { chromaQp } from '@framemend/kernels/assembly/quantisation';
import * as mb from './macroblock';
import { chromaStride, crOffset, isField, lumaStride, mbHeight, mbWidth, reconstruction } from './picture';
import { qp } from './quantiser';
import { referenceOf, vectorOf, xOf, yOf } from './vectors';

/** In quarter samples: vectors this far apart leave a visible edge. */
const VECTOR_STEP = 4;

@inline
function isIntra(record: usize): bool {
  return <i32>load<u8>(record, mb.TYPE) >= mb.I_4X4;
}

@inline
function qpOf(record: usize): i32 {
  return <i32>load<u8>(record, mb.TYPE) === mb.I_PCM ? 0 : qp;
}

@inline
function quarterOf(block: i32): i32 {
  return ((block >> 2) & 2) | ((block >> 1) & 1);
}

/** bS between two 4x4 blocks of inter macroblocks, each given by its place in raster order. */
function interStrength(p: usize, blockP: i32, q: usize, blockQ: i32): u32 {
  if (load<u8>(p + blockP, mb.COUNTS) | load<u8>(q + blockQ, mb.COUNTS)) return 2;
  if (referenceOf(p, quarterOf(blockP)) !== referenceOf(q, quarterOf(blockQ))) return 1;
  const a = vectorOf(p, quarterOf(blockP));
  const b = vectorOf(q, quarterOf(blockQ));
  return u32(max(abs(xOf(a) - xOf(b)), abs(yOf(a) - yOf(b)) << i32(isField)) >= VECTOR_STEP);
}

/** The four strengths of an edge (8.7.2.1), a byte each. `p` is the record on its far side. */
function strengths(p: usize, edge: i32, vertical: bool): u32 {
  if (isIntra(p) || isIntra(mb.current)) return edge === 0 && (vertical || !isField) ? 0x04040404 : 0x03030303;
  const across = vertical ? 1 : 4;
  let packed: u32 = 0;
  for (let part = 0; part < 4; part++) {
    const along = part * (vertical ? 4 : 1);
    packed |= interStrength(p, along + ((edge + 3) & 3) * across, mb.current, along + edge * across) << (8 * part);
  }
  return packed;
}

function filterEdge(p: usize, edge: i32, vertical: bool): void {
  const bS = strengths(p, edge, vertical);
  if (bS === 0) return;
  const lumaQp = (qpOf(p) + qpOf(mb.current) + 1) >> 1;
  const luma = reconstruction + mb.lumaAt;
  if (vertical) deblockLumaVertical(luma + 4 * edge, lumaStride, bS, lumaQp, lumaQp);
  else deblockLumaHorizontal(luma + 4 * edge * lumaStride, lumaStride, bS, lumaQp, lumaQp);
  if (edge & 1) return;
  const qpC = (chromaQp(qpOf(p), 0) + chromaQp(qpOf(mb.current), 0) + 1) >> 1;
  const cb = reconstruction + mb.chromaAt;
  if (vertical) deblockChromaVertical(cb + 2 * edge, crOffset, chromaStride, bS, qpC, qpC, 0, 0);
  else deblockChromaHorizontal(cb + 2 * edge * chromaStride, crOffset, chromaStride, bS, qpC, qpC, 0, 0);
}

/** Filters the reconstruction, once all its slices are coded. */
export function filterPicture(): void {
  for (let y = 0; y < mbHeight; y++) {
    for (let x = 0; x < mbWidth; x++) {
      mb.moveTo(x, y);
      if (x > 0) filterEdge(mb.recordAt(x - 1, y), 0, true);
      for (let edge = 1; edge < 4; edge++) filterEdge(mb.current, edge, true);
      if (y > 0) filterEdge(mb.recordAt(x, y - 1), 0, false);
      for (let edge = 1; edge < 4; edge++) filterEdge(mb.current, edge, false);
    }
  }
}
