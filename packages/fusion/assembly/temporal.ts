// The stages of a repair from other pictures, in the order in which the host calls them.
import { blend, openBlends } from './blend';
import { enterHole, hasDeepHole, measureBorders } from './border';
import { recognisedShare } from './cut';
import { describe } from './evidence';
import { measureOffsets } from './finish';
import { current } from './frame';
import { fitGlobalMotion } from './global-motion';
import { hypothesis } from './hypothesis';
import { Mixer, keepBest } from './mixer';
import { correctMotion, expectCarriedMotion, expectMotion } from './motion';
import { options } from './options';
import { overlap } from './overlap';
import { count, propose } from './proposals';
import { holeColumn, holeCount, holeRow } from './scene';
import { matchViews } from './stereo';
import { favourStill, findStill } from './stillness';

export const temporalMixer = new Mixer();

/** Completes the motion fields. Returns how much of an intra picture was recognised in the anchor, from 0 to 1. */
export function estimateMotion(): f32 {
  expectMotion();
  matchViews();
  expectCarriedMotion();
  measureBorders();
  if (options.globalMotion && hasDeepHole()) fitGlobalMotion();
  correctMotion();
  openBlends();
  return options.isIntra ? recognisedShare() : 1;
}

/** Returns how many hypotheses the hole had. They and their features last until the next call. */
export function blendHole(hole: i32): i32 {
  const mbX = holeColumn(hole);
  const mbY = holeRow(hole);
  enterHole(mbX, mbY);
  findStill();
  propose(hole, mbX, mbY);
  for (let index = 0; index < count; index++) hypothesis(index).predictLuma();
  describe(hole, mbX, mbY, count);
  temporalMixer.weigh(count);
  favourStill(count);
  if (!options.blend) keepBest(count);
  blend(hole, count);
  return count;
}

export function overlapHoles(): void {
  for (let hole = 0; hole < holeCount; hole++) overlap(hole, holeColumn(hole), holeRow(hole));
  current.pad();
  measureOffsets();
}
