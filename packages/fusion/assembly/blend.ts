// The weighted mean of a hole's hypotheses, kept with its margin for the later stages.
import { clip8, store8 } from '@framemend/kernels/assembly/simd';
import { quadrantErrors } from './errors';
import { HOLE_FEATURES, HYPOTHESIS_FEATURES } from './evidence';
import { BORDER_ERRORS, featuresOf, holeFeatures } from './features';
import { hypothesis } from './hypothesis';
import { lanesAt, logarithm, setLanes, times, toIntegers, total } from './lanes';
import { hasWeight, quadrantWeights } from './mixer';
import { mixPatches, mixture } from './mixture';
import { VALUE_ONE, quantise } from './network';
import { PATCH_BYTES } from './patch';
import { holeCount, reserve } from './scene';
import { acrossOf, downOf } from './vector';

/** A blend is a patch of 8-bit samples. */
const BLEND_BYTES = PATCH_BYTES / 2;
/** The hole's features, the weighted mean of its hypotheses' features, and four measures of their disagreement. */
export const SUMMARY_FEATURES = HOLE_FEATURES + HYPOTHESIS_FEATURES + 4;

const summary = memory.data((SUMMARY_FEATURES - HOLE_FEATURES) * 16, 16);

let blends: usize = 0;
let summaries: usize = 0;
/** For each hole, a quad of displacements to the anchor. */
export let holeMotion: usize = 0;

export function openBlends(): void {
  blends = reserve(holeCount * BLEND_BYTES);
  summaries = reserve(holeCount * SUMMARY_FEATURES * 8);
  holeMotion = reserve(holeCount * 16);
}

@inline
export function blendOf(hole: i32): usize {
  return blends + hole * BLEND_BYTES;
}

/** Ready as a layer's input. */
@inline
export function summaryOf(hole: i32): usize {
  return summaries + hole * SUMMARY_FEATURES * 8;
}

/** The least mean squared error, as a logarithm to base 2, with which a hypothesis fitted all sides of a blended hole. */
export function borderErrorOf(hole: i32): f32 {
  const feature = BORDER_ERRORS - 1;
  return f32(load<i16>(summaryOf(hole) + (feature >> 1) * 16 + (feature & 1) * 2)) / VALUE_ONE;
}

function meanMotion(count: i32): v128 {
  let x = f32x4.splat(0);
  let y = x;
  for (let index = 0; index < count; index++) {
    const quad = hypothesis(index).motion;
    const weights = quadrantWeights(index);
    x = f32x4.add(x, f32x4.mul(weights, acrossOf(quad)));
    y = f32x4.add(y, f32x4.mul(weights, downOf(quad)));
  }
  return v128.bitselect(toIntegers(x), i32x4.shl(toIntegers(y), 16), i32x4.splat(0xffff));
}

function summarise(hole: i32, count: i32, motion: v128): void {
  let variance = f32x4.splat(0);
  let spreadAcross = variance;
  let spreadDown = variance;
  memory.fill(summary, 0, HYPOTHESIS_FEATURES * 16);
  for (let index = 0; index < count; index++) {
    if (!hasWeight(index)) continue;
    const weights = quadrantWeights(index);
    const features = featuresOf(index);
    for (let feature = 0; feature < HYPOTHESIS_FEATURES; feature++) {
      setLanes(summary, feature, f32x4.add(lanesAt(summary, feature), f32x4.mul(lanesAt(features, feature), weights)));
    }
    variance = f32x4.add(variance, f32x4.mul(quadrantErrors(hypothesis(index).patch, mixture), weights));
    const apart = i16x8.abs(i16x8.sub(hypothesis(index).motion, motion));
    spreadAcross = f32x4.add(spreadAcross, f32x4.mul(acrossOf(apart), weights));
    spreadDown = f32x4.add(spreadDown, f32x4.mul(downOf(apart), weights));
  }
  setLanes(summary, HYPOTHESIS_FEATURES, logarithm(variance, 1));
  setLanes(summary, HYPOTHESIS_FEATURES + 1, logarithm(times(total(variance), 0.25), 1));
  setLanes(summary, HYPOTHESIS_FEATURES + 2, logarithm(spreadAcross, 1));
  setLanes(summary, HYPOTHESIS_FEATURES + 3, logarithm(spreadDown, 1));
  quantise(holeFeatures, HOLE_FEATURES, summaryOf(hole));
  quantise(summary, SUMMARY_FEATURES - HOLE_FEATURES, summaryOf(hole) + HOLE_FEATURES * 8);
}

/** Blends the hole's weighed hypotheses, and notes their mean motion and a summary. */
export function blend(hole: i32, count: i32): void {
  for (let index = 0; index < count; index++) if (hasWeight(index)) hypothesis(index).predictChroma();
  mixPatches(count);
  for (let at = 0; at < PATCH_BYTES; at += 16) store8(blendOf(hole) + (at >> 1), clip8(v128.load(mixture + at)));
  const motion = meanMotion(count);
  setLanes(holeMotion, hole, motion);
  summarise(hole, count, motion);
}
