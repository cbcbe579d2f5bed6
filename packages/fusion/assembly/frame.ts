import { clamp } from '@framemend/kernels/assembly/simd';
import { TILE_SIZE, interpolateTile } from './half-samples';
import { CONCEALED, LOST, MB_SIZE, mbHeight, mbWidth, reserve } from './scene';
import { Vector, xOf, yOf } from './vector';

/** Luma samples repeated beyond each edge. */
const PADDING = 48;
/** A block of up to a tile's size that starts beyond these bounds sees only repeated samples. */
const BEFORE_EDGE = 40;
const AFTER_EDGE = 4;
/** Rows that the half-sample filter may read beyond the padding. */
const GUARD_ROWS = 3;

/** Of every luma plane, in bytes. Chroma has half. */
export let stride = 0;
let rows = 0;
let planeBytes: usize = 0;

/** After `Frame.locate`: the two blocks whose rounded mean is the prediction. */
export let firstTap: usize = 0;
export let secondTap: usize = 0;

/** Where the host puts each plane before it is padded. */
export let staging: usize = 0;

export function layOutFrames(stagingBytes: i32): void {
  staging = reserve(stagingBytes);
  stride = (mbWidth * MB_SIZE + 2 * PADDING + TILE_SIZE - 1) & -TILE_SIZE;
  rows = (mbHeight * MB_SIZE + 2 * PADDING + TILE_SIZE - 1) & -TILE_SIZE;
  planeBytes = stride * (rows + 2 * GUARD_ROWS);
}

function padPlane(origin: usize, shift: i32): void {
  const width = (mbWidth * MB_SIZE) >> shift;
  const height = (mbHeight * MB_SIZE) >> shift;
  const step = stride >> shift;
  const padding = PADDING >> shift;
  for (let y = 0; y < height; y++) {
    const row = origin + y * step;
    const left = v128.load8_splat(row);
    const right = v128.load8_splat(row + width - 1);
    for (let x = 0; x < padding; x += 8) {
      v128.store64_lane(row - padding + x, left, 0);
      v128.store64_lane(row + width + x, right, 0);
    }
  }
  const top = origin - padding;
  const bottom = top + (height - 1) * step;
  for (let y = 1; y <= padding; y++) {
    memory.copy(top - y * step, top, step);
    memory.copy(bottom + y * step, bottom, step);
  }
}

/** A padded copy of a picture. Its half-sample planes are computed where they are first needed. */
@unmanaged
export class Frame {
  present: bool = false;
  /** The samples at (0, 0). */
  luma: usize = 0;
  cb: usize = 0;
  cr: usize = 0;
  /** As in `Macroblocks`. */
  state: usize = 0;
  inherited: usize = 0;
  private tilesDone: usize = 0;

  /** Makes room for a picture, which the host then copies in. */
  open(interpolated: bool): void {
    const chromaOrigin = (PADDING / 2) * (stride / 2 + 1);
    const tiles = (stride / TILE_SIZE) * (rows / TILE_SIZE);
    this.present = true;
    this.luma = reserve(planeBytes * (interpolated ? 4 : 1)) + (GUARD_ROWS + PADDING) * stride + PADDING;
    this.cb = reserve(planeBytes / 4) + chromaOrigin;
    this.cr = reserve(planeBytes / 4) + chromaOrigin;
    this.state = reserve(mbWidth * mbHeight);
    this.inherited = reserve(mbWidth * mbHeight);
    this.tilesDone = reserve(tiles);
    memory.fill(this.tilesDone, 0, tiles);
  }

  /** Takes one plane from `staging`. */
  takePlane(plane: i32, sourceStride: i32): void {
    const origin = plane === 0 ? this.luma : plane === 1 ? this.cb : this.cr;
    const shift = min(plane, 1);
    for (let y = 0; y < (mbHeight * MB_SIZE) >> shift; y++) {
      let from = staging + y * sourceStride;
      let to = origin + y * (stride >> shift);
      // A chroma row may overrun into its padding, which is written next.
      for (const end = to + ((mbWidth * MB_SIZE) >> shift); to < end; to += 16, from += 16)
        v128.store(to, v128.load(from));
    }
    padPlane(origin, shift);
  }

  pad(): void {
    padPlane(this.luma, 0);
    padPlane(this.cb, 1);
    padPlane(this.cr, 1);
  }

  /** Sets the taps for a block of up to 32x32 samples at (x, y), displaced by `v`. */
  locate(x: i32, y: i32, v: Vector): void {
    const left = clamp(x + (xOf(v) >> 2), -BEFORE_EDGE, mbWidth * MB_SIZE + AFTER_EDGE);
    const top = clamp(y + (yOf(v) >> 2), -BEFORE_EDGE, mbHeight * MB_SIZE + AFTER_EDGE);
    const origin = this.luma + top * stride + left;
    const fractionX = xOf(v) & 3;
    const fractionY = yOf(v) & 3;
    if (fractionX | fractionY) this.interpolateAround(left, top);
    // Diagonal positions average two samples that are each a half step along one axis (equations 8-258 to 8-261).
    const crossed = fractionX & fractionY & ~((fractionX ^ fractionY) >> 1) & 1;
    firstTap = origin + halfSampleOffset(fractionX >> 1, (fractionY + crossed) >> 1);
    secondTap = origin + halfSampleOffset((fractionX + 1) >> 1, (fractionY + 1 - crossed) >> 1);
  }

  /** The macroblock that holds the sample (x, y) displaced by `v`, or the nearest. */
  private addressAt(x: i32, y: i32, v: Vector): i32 {
    const mbX = clamp((x + (xOf(v) >> 2)) >> 4, 0, mbWidth - 1);
    return clamp((y + (yOf(v) >> 2)) >> 4, 0, mbHeight - 1) * mbWidth + mbX;
  }

  /** 0 for an intact sample, up to 1 for one predicted from concealed samples, 2 for a concealed one, 4 if lost. */
  damageAt(x: i32, y: i32, v: Vector): f32 {
    const address = this.addressAt(x, y, v);
    const state = load<u8>(this.state + address);
    if (state === LOST) return 4;
    return state === CONCEALED ? 2 : f32(load<u8>(this.inherited + address)) * (1.0 / 255);
  }

  private interpolateAround(left: i32, top: i32): void {
    const columns = stride / TILE_SIZE;
    const column = (left + PADDING) >> 5;
    const row = (top + PADDING) >> 5;
    const flags = this.tilesDone + row * columns + column;
    if ((load<u16>(flags) & load<u16>(flags + columns)) === 0x0101) return;
    for (let tile = 0; tile < 4; tile++) {
      const flag = flags + (tile >> 1) * columns + (tile & 1);
      if (load<u8>(flag)) continue;
      store<u8>(flag, 1);
      const x = (column + (tile & 1)) * TILE_SIZE - PADDING;
      const y = (row + (tile >> 1)) * TILE_SIZE - PADDING;
      interpolateTile(this.luma + y * stride + x, stride, planeBytes);
    }
  }
}

@inline
function halfSampleOffset(halfX: i32, halfY: i32): usize {
  return ((halfX & 1) + 2 * (halfY & 1)) * planeBytes + (halfY >> 1) * stride + (halfX >> 1);
}

/** The damaged picture. */
export const current = new Frame();
/** The reference that all motion is measured against: as a rule the latest earlier picture of the same view. */
export const anchor = new Frame();
/** The same view's first later picture, or else the one before the anchor. */
export const second = new Frame();
/** The other view, at this instant and at the anchor's. */
export const other = new Frame();
export const otherAnchor = new Frame();
/** In the order of the host's `FrameRole`. */
export const frames: StaticArray<Frame> = [current, anchor, second, other, otherAnchor];
