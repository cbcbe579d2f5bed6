// The weighted mean of the hypotheses' patches. It is summed as differences from the heaviest, so that rounding the
// weights cannot change the brightness.
import { FACTOR_BITS, Grid, factors, setNodes } from './grid';
import { hypothesis } from './hypothesis';
import { descaled } from './lanes';
import { hasWeight, heaviest, weightsOf } from './mixer';
import { CHROMA_BYTES, LUMA_BYTES, PATCH_BYTES, PATCH_SIZE } from './patch';
import { MB_SIZE } from './scene';

const WEIGHT_BITS = 7;

const lumaGrid = new Grid(PATCH_SIZE, MB_SIZE);
const chromaGrid = new Grid(PATCH_SIZE / 2, MB_SIZE / 2);

/** The result of `mixPatches`. */
export const mixture = memory.data(PATCH_BYTES, 16);

function addPlane(patch: usize, base: usize, start: i32, bytes: i32): void {
  const rounding = i16x8.splat(32);
  for (let at = start, factor = factors; at < start + bytes; at += 16, factor += 16) {
    const weight = i16x8.shr_s(i16x8.add(v128.load(factor), rounding), FACTOR_BITS - WEIGHT_BITS);
    const difference = i16x8.sub(v128.load(patch + at), v128.load(base + at));
    v128.store(mixture + at, i16x8.add_sat_s(v128.load(mixture + at), i16x8.mul(difference, weight)));
  }
}

export function mixPatches(count: i32): void {
  const base = hypothesis(heaviest(count)).patch;
  memory.fill(mixture, 0, PATCH_BYTES);
  for (let index = 0; index < count; index++) {
    const patch = hypothesis(index).patch;
    if (patch === base || !hasWeight(index)) continue;
    setNodes(weightsOf(index));
    lumaGrid.spread();
    addPlane(patch, base, 0, LUMA_BYTES);
    chromaGrid.spread();
    addPlane(patch, base, LUMA_BYTES, CHROMA_BYTES);
    addPlane(patch, base, LUMA_BYTES + CHROMA_BYTES, CHROMA_BYTES);
  }
  for (let at = 0; at < PATCH_BYTES; at += 16) {
    v128.store(mixture + at, i16x8.add(v128.load(base + at), descaled(v128.load(mixture + at), WEIGHT_BITS)));
  }
}
