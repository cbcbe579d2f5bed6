import { Hypotheses } from '../hypotheses/hypothesis';
import { PATCH_BYTES, PATCH_SIZE } from '../layout';
import { FACTOR_BITS, Grid } from '../maths/grid';
import { descaled } from '@framemend/kernels/assembly/lanes';
import { reserve } from '../memory';
import { MB_SIZE } from '../pictures/macroblock';
import { CHROMA_BYTES, LUMA_BYTES } from '../pictures/patch';
import { Weights } from '../weighing/weights';

const WEIGHT_BITS = 7;

const sums = memory.data(PATCH_BYTES, 16);

function addPlane(patch: usize, base: usize, factors: usize, start: i32, bytes: i32): void {
  const rounding = i16x8.splat(32);
  for (let at = start, factor = factors; at < start + bytes; at += 16, factor += 16) {
    const weight = i16x8.shr_s(i16x8.add(v128.load(factor), rounding), FACTOR_BITS - WEIGHT_BITS);
    const difference = i16x8.sub(v128.load(patch + at), v128.load(base + at));
    v128.store(sums + at, i16x8.add_sat_s(v128.load(sums + at), i16x8.mul(difference, weight)));
  }
}

/**
 * The weighted mean of the hypotheses' patches. It is summed as differences from the heaviest, so that rounding the
 * weights cannot change the brightness.
 */
@unmanaged
export class Mixture {
  readonly patch: usize = reserve(PATCH_BYTES);
  private readonly lumaGrid: Grid = new Grid(PATCH_SIZE, MB_SIZE);
  private readonly chromaGrid: Grid = new Grid(PATCH_SIZE / 2, MB_SIZE / 2);

  mix(hypotheses: Hypotheses, weights: Weights): void {
    const base = hypotheses.patchOf(weights.heaviest());
    memory.fill(sums, 0, PATCH_BYTES);
    for (let index = 0; index < hypotheses.count; index++) {
      const patch = hypotheses.patchOf(index);
      if (patch === base || !weights.isUsed(index)) continue;
      addPlane(patch, base, this.lumaGrid.spread(weights.nodesOf(index)), 0, LUMA_BYTES);
      const factors = this.chromaGrid.spread(weights.nodesOf(index));
      addPlane(patch, base, factors, LUMA_BYTES, CHROMA_BYTES);
      addPlane(patch, base, factors, LUMA_BYTES + CHROMA_BYTES, CHROMA_BYTES);
    }
    const mean = this.patch;
    for (let at = 0; at < PATCH_BYTES; at += 16) {
      v128.store(mean + at, i16x8.add(v128.load(base + at), descaled(v128.load(sums + at), WEIGHT_BITS)));
    }
  }
}
