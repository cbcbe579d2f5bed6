// What the mixer is told about a hole that is filled from the picture itself, and about each of its hypotheses.
import { SpatialFeature as Feature, SpatialHoleFeature as HoleFeature } from '../features';
import { Hypotheses } from '../hypotheses/hypothesis';
import { beside, logarithm, opposite } from '@framemend/kernels/assembly/lanes';
import { quadrantErrors } from '../pictures/errors';
import { Evidence, detailOf, group, set, setError, setFlag, setMask } from '../weighing/evidence';
import { Continuations } from './continuations';

/** A mask of the quadrant around which a hypothesis's waves were fitted. */
function homeOf(index: i32): v128 {
  return i32x4.eq(i32x4(1, 2, 3, 4), i32x4.splat(index));
}

/** How much each quadrant of a patch differs from the waves that were fitted around it. */
function errorsToWaves(patch: usize, hypotheses: Hypotheses, firstDirection: i32): v128 {
  let errors = f32x4.splat(0);
  for (let index = 1; index < firstDirection; index++) {
    errors = v128.bitselect(quadrantErrors(patch, hypotheses.patchOf(index)), errors, homeOf(index));
  }
  return errors;
}

function describeHypothesis(
  hypotheses: Hypotheses,
  index: i32,
  continuations: Continuations,
  evidence: Evidence,
): void {
  const firstDirection = continuations.firstDirection;
  const surroundings = hypotheses.hole.surroundings;
  const patch = hypotheses.patchOf(index);
  const next = hypotheses.patchOf(index + 1 < hypotheses.count ? index + 1 : firstDirection % hypotheses.count);
  const isDirection = index >= firstDirection;
  const mask = i32x4.splat(-i32(isDirection));
  const angle = isDirection ? continuations.angleOf(index) : f32(0);
  const home = homeOf(isDirection ? 0 : index);
  const list = evidence.featuresOf(index);
  evidence.setBorderErrors(group(list, Feature.BorderErrors), patch, surroundings);
  setError(list, Feature.EndError, v128.and(continuations.endErrorsOf(index), mask));
  setError(list, Feature.WavesError, errorsToWaves(patch, hypotheses, firstDirection));
  setError(list, Feature.MeanError, evidence.meanErrors(patch));
  setError(list, Feature.Detail, detailOf(patch));
  set(list, Feature.EndDistance, v128.and(logarithm(continuations.endDistancesOf(index), 1), mask));
  set(list, Feature.Cosine, v128.and(f32x4.splat(Mathf.cos(2 * angle)), mask));
  set(list, Feature.Sine, f32x4.mul(f32x4.splat(Mathf.sin(2 * angle)), f32x4(1, -1, -1, 1)));
  setError(list, Feature.FromSmooth, quadrantErrors(patch, surroundings));
  setError(list, Feature.FromNext, quadrantErrors(patch, next));
  setMask(list, Feature.IsHome, home);
  setMask(list, Feature.IsHomeBeside, beside(home));
  setMask(list, Feature.IsHomeOpposite, opposite(home));
  setFlag(list, Feature.IsDirection, isDirection);
  setFlag(list, Feature.IsSmooth, index === 0);
}

/** Fills in `evidence`, once the hypotheses' luma is predicted. */
export function describeSpatial(hypotheses: Hypotheses, continuations: Continuations, evidence: Evidence): void {
  evidence.survey(hypotheses);
  for (let index = 0; index < hypotheses.count; index++) describeHypothesis(hypotheses, index, continuations, evidence);
  const firstJudged = continuations.firstDirection % hypotheses.count;
  evidence.setLeastErrors(group(evidence.hole, HoleFeature.LeastErrors), Feature.Detail, firstJudged);
  evidence.setNeighbourhood(group(evidence.hole, HoleFeature.Neighbours));
}
