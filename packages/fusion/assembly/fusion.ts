// The strategy `fusion` from start to end. The steps are those of docs/fusion.md.
import { Blends, blend } from './blending/blend';
import { Mixture } from './blending/mixture';
import { overlap } from './blending/overlap';
import { extrapolateHoles } from './extrapolation';
import { TEMPORAL_HOLE_INPUTS, TEMPORAL_INPUTS } from './features';
import { Corrections, prepareCorrections } from './finish/finish';
import { measureOffsets } from './finish/offsets';
import { Hypotheses } from './hypotheses/hypothesis';
import { propose } from './hypotheses/proposals';
import { restrainOtherView } from './hypotheses/restraint';
import { favourStill, findStill } from './hypotheses/stillness';
import { Job } from './job';
import { MixerRole } from './layout';
import { measureBorders } from './motion/border';
import { recognisedShare } from './motion/cut';
import { fitGlobalMotion } from './motion/global-motion';
import { correctMotion, expectCarriedMotion, expectMotion } from './motion/motion';
import { Search } from './motion/search';
import { matchViews } from './motion/stereo';
import { showFinish } from './observer';
import { Options, SpatialOptions } from './options';
import { Hole } from './pictures/hole';
import { Results } from './results';
import { Evidence } from './weighing/evidence';
import { describeTemporal } from './weighing/temporal-evidence';
import { Weights } from './weighing/weights';

/** Solves all holes, once the host has loaded the frames and projected the coded vectors. Null after a scene cut. */
export function fuseHoles(job: Job, options: Options, spatialOptions: SpatialOptions): Results | null {
  const scene = job.scene;
  const motion = job.motion;
  const hole = new Hole(scene);
  const search = new Search(scene);

  // 1. Motion fields.
  expectMotion(motion);
  matchViews(scene, search, motion);
  expectCarriedMotion(motion);
  const borders = measureBorders(scene, options.search ? search : null, motion);
  if (options.globalMotion && scene.hasDeepHole()) fitGlobalMotion(scene, motion);
  correctMotion(motion);
  if (scene.isIntra && recognisedShare(scene, borders, search) < options.minRecognised) return null;

  const hypotheses = new Hypotheses(hole);
  const evidence = new Evidence(TEMPORAL_HOLE_INPUTS, TEMPORAL_INPUTS);
  const weights = new Weights();
  const mixture = new Mixture();
  const blends = new Blends(scene.holeCount);
  for (let index = 0; index < scene.holeCount; index++) {
    // 2. Hypotheses.
    hole.enter(index);
    const still = findStill(hole, motion);
    propose(hole, motion, borders, still, options, search, hypotheses);
    hypotheses.predictLuma();

    // 3. Weights.
    describeTemporal(hypotheses, motion, borders, still, evidence);
    evidence.show(MixerRole.Temporal, hypotheses);
    job.temporalMixer.weigh(evidence, weights);
    favourStill(hypotheses, still, weights);
    restrainOtherView(hypotheses, weights);
    if (!options.blend) weights.keepBest();
    blend(hypotheses, evidence, weights, mixture, blends);
  }

  // This paints over the holes of `scene.current`, so it must come before the blends are written there.
  const poorFits = blends.poorFits;
  const extrapolated = options.spatial ? extrapolateHoles(scene, job.spatialMixer, spatialOptions, poorFits) : null;

  // 4. Overlap.
  overlap(blends, options.overlap, scene);

  // 5. Finish.
  const offsets = measureOffsets(scene, blends);
  const corrections = new Corrections();
  const results = new Results(scene.holeCount);
  for (let index = 0; index < scene.holeCount; index++) {
    hole.enterWithChroma(index);
    prepareCorrections(hole, blends, offsets, poorFits.has(index) ? extrapolated : null, corrections);
    showFinish(hole.mbX, hole.mbY, hole.surroundings, corrections.features, corrections.signals);
    job.finisher.finish(hole, blends, options.finish, corrections, results);
    results.setMotion(index, blends.motionOf(index));
  }
  return results;
}
