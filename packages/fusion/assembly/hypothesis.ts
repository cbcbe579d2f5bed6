import { Frame, anchor, other, otherAnchor, second } from './frame';
import { sumOf } from './lanes';
import {
  CHROMA_BYTES,
  LUMA_BYTES,
  MARGIN,
  PATCH_BYTES,
  addConstant,
  addDifference,
  fetchChroma,
  fetchLuma,
} from './patch';

export const MAX_HYPOTHESES = 32;

export enum Source {
  Anchor,
  Second,
  /** The other view, brought to this view's brightness. */
  OtherView,
  /** The anchor, plus the change that the other view has seen since. */
  BothViews,
}

const seenNow = memory.data(PATCH_BYTES, 16);
const seenBefore = memory.data(PATCH_BYTES, 16);

function meanDifference(a: usize, b: usize, bytes: i32): i32 {
  let sums = i32x4.splat(0);
  for (let at = 0; at < bytes; at += 16) {
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.sub(v128.load(a + at), v128.load(b + at))));
  }
  return i32(nearest((sumOf(f32x4.convert_i32x4_s(sums)) * 2) / f32(bytes)));
}

/** One guess at a macroblock and its margin. All vectors are quads. */
@unmanaged
export class Hypothesis {
  /** Into the source. */
  vectors: v128 = i32x4.splat(0);
  /** The displacement to the anchor that the guess implies. */
  motion: v128 = i32x4.splat(0);
  /** For the stereo sources: to the same content in the other view, and in its anchor. */
  toOther: v128 = i32x4.splat(0);
  toOtherAnchor: v128 = i32x4.splat(0);
  source: Source = Source.Anchor;
  patch: usize = heap.alloc(PATCH_BYTES);

  get frame(): Frame {
    if (this.source === Source.Second) return second;
    return this.source === Source.OtherView ? other : anchor;
  }

  predictLuma(): void {
    fetchLuma(this.patch, this.frame, this.vectors, MARGIN);
    if (this.source < Source.OtherView || !otherAnchor.present) return;
    fetchLuma(seenBefore, otherAnchor, this.toOtherAnchor, MARGIN);
    if (this.source === Source.BothViews) fetchLuma(seenNow, other, this.toOther, MARGIN);
    else fetchLuma(seenNow, anchor, this.motion, MARGIN);
    this.combineViews(0, LUMA_BYTES);
  }

  predictChroma(): void {
    fetchChroma(this.patch, this.frame, this.vectors);
    if (this.source < Source.OtherView || !otherAnchor.present) return;
    fetchChroma(seenBefore, otherAnchor, this.toOtherAnchor);
    if (this.source === Source.BothViews) fetchChroma(seenNow, other, this.toOther);
    else fetchChroma(seenNow, anchor, this.motion);
    this.combineViews(LUMA_BYTES, CHROMA_BYTES);
    this.combineViews(LUMA_BYTES + CHROMA_BYTES, CHROMA_BYTES);
  }

  private combineViews(start: i32, bytes: i32): void {
    const plane = this.patch + start;
    if (this.source === Source.BothViews) addDifference(plane, seenNow + start, seenBefore + start, bytes);
    else addConstant(plane, meanDifference(seenNow + start, seenBefore + start, bytes), bytes);
  }
}

const pool = new StaticArray<Hypothesis>(MAX_HYPOTHESES);
for (let index = 0; index < MAX_HYPOTHESES; index++) unchecked((pool[index] = new Hypothesis()));

@inline
export function hypothesis(index: i32): Hypothesis {
  return load<Hypothesis>(changetype<usize>(pool) + index * 4);
}
