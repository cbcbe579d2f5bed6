// What the host calls: `Kernels` in src/kernels.ts describes each function.
import { holeMotion } from './blend';
import { surroundings } from './border';
import { holeFeatures } from './features';
import { layOutFields } from './field';
import { finishFeatures, finishLayers } from './finish';
import { Frame, current, frames, layOutFrames, staging } from './frame';
import { hypothesis } from './hypothesis';
import { Mixer } from './mixer';
import { coded, fields, project } from './motion';
import { Layer } from './network';
import { options } from './options';
import { openResults } from './results';
import { holeCount, listHoles, resetScene } from './scene';
import { spatialMixer } from './spatial';
import { temporalMixer } from './temporal';
import { vector } from './vector';

export { borderErrorOf } from './blend';
export { hasDeepHole } from './border';
export { signalOf } from './corrections';
export { featuresOf } from './features';
export { finishHole, prepareFinish } from './finish';
export { stretchMembrane } from './membrane';
export { buildBridge } from './motion';
export { resultOf } from './results';
export { holeAt } from './scene';
export { extrapolateHole } from './spatial';
export { blendHole, estimateMotion, overlapHoles } from './temporal';

/** The order in which the host loads the networks. */
enum Network {
  Temporal,
  Spatial,
  Finish,
}

function layerOf(mixer: Mixer, index: i32): Layer {
  if (index < 2) return index === 0 ? mixer.hole : mixer.first;
  return index === 2 ? mixer.rivals : index === 3 ? mixer.second : mixer.scores;
}

export function openLayer(network: Network, index: i32, inputs: i32, outputs: i32): usize {
  const layer =
    network === Network.Finish
      ? unchecked(finishLayers[index])
      : layerOf(network === Network.Temporal ? temporalMixer : spatialMixer, index);
  return layer.open(inputs, outputs);
}

export function beginScene(width: i32, height: i32, planeBytes: i32): void {
  resetScene(width, height);
  layOutFrames(planeBytes);
  layOutFields();
  coded.open();
  for (let role = 0; role < frames.length; role++) unchecked(frames[role]).present = false;
  for (let role = 0; role < fields.length; role++) unchecked(fields[role]).present = false;
}

export function openFrame(role: i32, interpolated: bool): usize {
  const frame = unchecked(frames[role]);
  frame.open(interpolated);
  return changetype<usize>(frame) + offsetof<Frame>('state');
}

export function stagingArea(): usize {
  return staging;
}

export function takePlane(role: i32, plane: i32, sourceStride: i32): void {
  unchecked(frames[role]).takePlane(plane, sourceStride);
}

export function findHoles(): i32 {
  listHoles(current.state);
  openResults();
  return holeCount;
}

export function codedBuffers(): usize {
  return changetype<usize>(coded);
}

export function projectInto(role: i32): i32 {
  return project(unchecked(fields[role]));
}

export function setEffort(
  hypotheses: i32,
  search: bool,
  globalMotion: bool,

  blend: bool,
  overlap: bool,
  finish: bool,
): void {
  options.hypotheses = hypotheses;
  options.search = search;
  options.globalMotion = globalMotion;
  options.blend = blend;
  options.overlap = overlap;
  options.finish = finish;
}

export function setCircumstances(
  secondScale: f32,
  secondShift: i32,
  anchorDistance: f32,
  isIntra: bool,
  qp: f32,
): void {
  options.secondScale = secondScale;
  options.secondShift = vector(0, secondShift);
  options.anchorDistance = anchorDistance;
  options.isIntra = isIntra;
  options.qp = qp;
}

export function motionOf(hole: i32): usize {
  return holeMotion + hole * 16;
}

export function patchOf(index: i32): usize {
  return index < 0 ? surroundings : hypothesis(index).patch;
}

export function holeFeatureList(): usize {
  return holeFeatures;
}

export function finishFeatureList(): usize {
  return finishFeatures;
}
