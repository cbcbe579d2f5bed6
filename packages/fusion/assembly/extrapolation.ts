// The strategy `extrapolation` from start to end.
import { Mixture } from './blending/mixture';
import { SPATIAL_HOLE_INPUTS, SPATIAL_INPUTS } from './features';
import { Hypotheses } from './hypotheses/hypothesis';
import { MixerRole } from './layout';
import { SpatialOptions } from './options';
import { Hole, HoleSet } from './pictures/hole';
import { Scene } from './pictures/scene';
import { Results } from './results';
import { Continuations } from './spatial/continuations';
import { stretchMembrane } from './spatial/membrane';
import { describeSpatial } from './spatial/spatial-evidence';
import { Evidence } from './weighing/evidence';
import { Mixer } from './weighing/mixer';
import { Weights } from './weighing/weights';

/** Solves the `chosen` holes, or with null all, from the picture itself. */
export function extrapolateHoles(scene: Scene, mixer: Mixer, options: SpatialOptions, chosen: HoleSet | null): Results {
  stretchMembrane(scene);

  const hole = new Hole(scene);
  const continuations = new Continuations(options);
  const hypotheses = new Hypotheses(hole);
  const evidence = new Evidence(SPATIAL_HOLE_INPUTS, SPATIAL_INPUTS);
  const weights = new Weights();
  const mixture = new Mixture();
  const results = new Results(scene.holeCount);
  for (let index = 0; index < scene.holeCount; index++) {
    if (chosen && !chosen.has(index)) continue;
    hole.enterWithChroma(index);
    if (!hole.hasBorder) {
      results.takePatch(index, hole.surroundings);
      continue;
    }
    continuations.predictLuma(hole, hypotheses);
    describeSpatial(hypotheses, continuations, evidence);
    evidence.show(MixerRole.Spatial, hypotheses);
    mixer.weigh(evidence, weights);
    continuations.predictChroma(hole, weights, hypotheses);
    mixture.mix(hypotheses, weights);
    results.takePatch(index, mixture.patch);
  }
  return results;
}
