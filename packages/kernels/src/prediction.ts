// Motion compensation as H.264 defines it (8.4.2.2), for blocks of 8 or 16 luma samples a side. Vectors are in
// quarter samples and may point outside the reference. Pictures in the kernels' memory are used in place; others go
// through a small copy.
import { checkArea, type Plane, type Rectangle } from '@framemend/bitstream-model';
import { checkBlockSize, samplesOf, type PictureSamples, type Samples } from './arguments.js';
import { AREA_STRIDE, BLOCK, SOURCE, SURROUND, stage, unstage, workspaceOf, type Workspace } from './workspace.js';

/** The six-tap filter reads two samples before a block and three after. */
const TAPS_BEFORE = 2;
const LUMA_WINDOW = 16 + 5;
const CHROMA_WINDOW = 8 + 1;
const STAGED_CR = 16;

const addressOf = ({ data, stride }: Plane, x: number, y: number): number => data.byteOffset + y * stride + x;

function lumaInto(
  space: Workspace,
  to: number,
  toStride: number,
  reference: Samples,
  block: Rectangle,
  mvX: number,
  mvY: number,
): void {
  const plane = reference.planes[0];
  const { width, height } = block;
  const qx = 4 * block.x + mvX;
  const qy = 4 * block.y + mvY;
  const { predictLuma } = space.routines;
  if (reference.memory === space.memory) {
    predictLuma(to, toStride, plane.data.byteOffset, plane.stride, plane.width, plane.height, qx, qy, width, height);
    return;
  }
  stage(space, SOURCE, plane, (qx >> 2) - TAPS_BEFORE, (qy >> 2) - TAPS_BEFORE, LUMA_WINDOW);
  const origin = 4 * TAPS_BEFORE;
  predictLuma(to, toStride, SOURCE, AREA_STRIDE, 32, 32, origin + (qx & 3), origin + (qy & 3), width, height);
}

function chromaInto(
  space: Workspace,
  to: number,
  toCr: number,
  toStride: number,
  reference: Samples,
  block: Rectangle,
  mvX: number,
  mvY: number,
): void {
  const [, cb, cr] = reference.planes;
  const ex = 4 * block.x + mvX;
  const ey = 4 * block.y + mvY;
  const width = block.width >> 1;
  const height = block.height >> 1;
  const { predictChroma } = space.routines;
  if (reference.memory === space.memory) {
    const from = cb.data.byteOffset;
    predictChroma(
      to,
      toCr,
      toStride,
      from,
      cr.data.byteOffset - from,
      cb.stride,
      cb.width,
      cb.height,
      ex,
      ey,
      width,
      height,
    );
    return;
  }
  stage(space, SOURCE, cb, ex >> 3, ey >> 3, CHROMA_WINDOW);
  stage(space, SOURCE + STAGED_CR, cr, ex >> 3, ey >> 3, CHROMA_WINDOW);
  predictChroma(to, toCr, toStride, SOURCE, STAGED_CR, AREA_STRIDE, 16, 16, ex & 7, ey & 7, width, height);
}

/** Fills `block` of `picture`, luma and chroma, from `source`. */
export function compensate(
  picture: PictureSamples,
  source: PictureSamples,
  block: Rectangle,
  mvX: number,
  mvY: number,
): void {
  const target = samplesOf(picture, 'the picture');
  const reference = samplesOf(source, 'the reference', target);
  if (reference.planes.length < target.planes.length) throw new RangeError('the reference has 1 plane, not 3');
  checkBlockSize(block);
  checkArea(block, target.planes[0]);
  const space = workspaceOf(target);
  const [luma, cb, cr] = target.planes;
  const { x, y, width, height } = block;
  if (target.memory) {
    lumaInto(space, addressOf(luma, x, y), luma.stride, reference, block, mvX, mvY);
    if (!cb) return;
    const toCr = cr.data.byteOffset - cb.data.byteOffset;
    chromaInto(space, addressOf(cb, x >> 1, y >> 1), toCr, cb.stride, reference, block, mvX, mvY);
    return;
  }
  lumaInto(space, BLOCK, 16, reference, block, mvX, mvY);
  unstage(space, BLOCK, luma, x, y, width, height);
  if (!cb) return;
  chromaInto(space, BLOCK, 8, 16, reference, block, mvX, mvY);
  unstage(space, BLOCK, cb, x >> 1, y >> 1, width >> 1, height >> 1);
  unstage(space, BLOCK + 8, cr, x >> 1, y >> 1, width >> 1, height >> 1);
}

/** The luma prediction of `block`, with a stride of 16. It is valid until the next call of a kernel. */
export function predictLuma(source: PictureSamples, block: Rectangle, mvX: number, mvY: number): Uint8Array {
  const reference = samplesOf(source, 'the reference');
  checkBlockSize(block);
  const space = workspaceOf(reference);
  lumaInto(space, BLOCK, 16, reference, block, mvX, mvY);
  return space.block;
}

/**
 * How badly the prediction of `block` would fit into `picture`: the sum of absolute differences between its outermost
 * luma samples and their neighbours outside, over `sides`, a mask of the model's `Side`.
 */
export function boundarySad(
  picture: PictureSamples,
  source: PictureSamples,
  block: Rectangle,
  mvX: number,
  mvY: number,
  sides: number,
): number {
  const target = samplesOf(picture, 'the picture');
  const reference = samplesOf(source, 'the reference', target);
  const space = workspaceOf(target);
  const luma = target.planes[0];
  checkBlockSize(block);
  checkArea(block, luma);
  const { x, y, width, height } = block;
  lumaInto(space, BLOCK, 16, reference, block, mvX, mvY);
  if (target.memory) return space.routines.boundarySad(BLOCK, addressOf(luma, x, y), luma.stride, width, height, sides);
  stage(space, SURROUND, luma, x - 1, y - 1, 16 + 2);
  return space.routines.boundarySad(BLOCK, SURROUND + AREA_STRIDE + 1, AREA_STRIDE, width, height, sides);
}
