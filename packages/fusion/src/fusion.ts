import { MB_SIZE, MacroblockState, storeMotion } from '@framemend/bitstream-model';
import type { Hole, PictureId, Scene } from '@framemend/bitstream-model';
import { defineStrategy } from '@framemend/registry';
import { FRAME_TIME, castScene } from './cast.js';
import type { Cast } from './cast.js';
import { extrapolation } from './extrapolation.js';
import { beginScene, loadFrame } from './frames.js';
import { FrameRole } from './kernels.js';
import type { Engine } from './kernels.js';
import { parameters } from './parameters.js';
import type { FusionSettings } from './parameters.js';
import { copyingResults, solvingWholeScenes } from './solution.js';
import type { Filler } from './solution.js';
import { loadTrajectories } from './trajectories.js';

/** In quarter samples. */
const HALF_LINE = 2;
/** On the scale of `borderErrorOf`: a mean squared error of 15. */
const POOR_FIT = 4;
const QUADRANT = MB_SIZE / 2;
/** Stands in for the quantisation parameter of a picture of which nothing arrived. */
const TYPICAL_QP = 26;

function meanQp({ picture: { macroblocks } }: Scene): number {
  let sum = TYPICAL_QP;
  let count = 1;
  for (let address = 0; address < macroblocks.state.length; address++) {
    if (macroblocks.state[address] !== MacroblockState.received) continue;
    sum += macroblocks.qp[address];
    count++;
  }
  return sum / count;
}

/** Where a still point of one field lies in another, in quarter samples down. */
function parityShift(from: PictureId, to?: PictureId): number {
  if (!from.field || !to?.field || from.field === to.field) return 0;
  return from.field === 'top' ? -HALF_LINE : HALF_LINE;
}

/** Extrapolates, for the finish to use, the holes that no hypothesis fits well. */
function extrapolatePoorFits({ kernels }: Engine, holes: number): void {
  const { waves, directions } = extrapolation.parameters;
  kernels.stretchMembrane();
  for (let hole = 0; hole < holes; hole++) {
    if (kernels.borderErrorOf(hole) > POOR_FIT) kernels.extrapolateHole(hole, waves.default, directions.default);
  }
}

function loadScene(engine: Engine, scene: Scene, cast: Cast, settings: FusionSettings): void {
  const { kernels } = engine;
  const { picture } = scene;
  const { hypotheses, search, globalMotion, blend, overlap, finish } = settings;
  const toAnchor = cast.anchor.time - picture.time;
  const secondScale = cast.second ? (cast.second.time - picture.time) / toAnchor : 0;
  beginScene(engine, scene);
  kernels.setEffort(hypotheses, search, globalMotion, blend, overlap, finish);
  kernels.setCircumstances(
    secondScale,
    parityShift(picture, cast.second),
    Math.abs(toAnchor) / FRAME_TIME,
    scene.type === 'I',
    meanQp(scene),
  );
  loadFrame(engine, FrameRole.current, picture, settings.spatial);
  for (const role of ['anchor', 'second', 'other', 'otherAnchor'] as const) {
    if (cast[role]) loadFrame(engine, FrameRole[role], cast[role], true);
  }
}

function commitMotion(memory: DataView, address: number, reference: number, { scene, mbX, mbY }: Hole): void {
  for (let quadrant = 0; quadrant < 4; quadrant++, address += 4) {
    const x = mbX * MB_SIZE + (quadrant & 1) * QUADRANT;
    const y = mbY * MB_SIZE + (quadrant >> 1) * QUADRANT;
    const motion = { reference, x: memory.getInt16(address, true), y: memory.getInt16(address + 2, true) };
    storeMotion(scene.picture.macroblocks, { x, y, width: QUADRANT, height: QUADRANT }, motion);
  }
}

/** Conceals all holes of a scene inside the kernels. Undefined if no other picture resembles it. */
export function fuse(engine: Engine, scene: Scene, settings: FusionSettings): Filler | undefined {
  const { kernels } = engine;
  const cast = castScene(scene, settings);
  if (!cast) return undefined;
  loadScene(engine, scene, cast, settings);
  const holes = kernels.findHoles();
  loadTrajectories(engine, scene.picture, cast, settings.pastMotion);
  if (kernels.estimateMotion() < settings.minRecognised) return undefined;
  for (let hole = 0; hole < holes; hole++) kernels.blendHole(hole);
  if (settings.spatial) extrapolatePoorFits(engine, holes);
  kernels.overlapHoles();
  for (let hole = 0; hole < holes; hole++) {
    kernels.prepareFinish(hole);
    kernels.finishHole(hole);
  }

  const memory = new DataView(engine.memory.buffer);
  const reference = scene.references.indexOf(cast.anchor);
  return copyingResults(engine, scene, (number, hole) =>
    commitMotion(memory, kernels.motionOf(number), reference, hole),
  );
}

/**
 * Blends many predictions from other pictures, each weighted place by place by the evidence for it. It declines a
 * picture that has no reference or follows a scene cut.
 */
export const fusion = defineStrategy({
  name: 'fusion',
  summary: 'Blends many predictions from other pictures and the other view, weighted by the evidence for each',
  parameters,
  conceal: solvingWholeScenes(fuse),
});
