import { MB_SIZE, MacroblockState, storeMotion } from '@framemend/bitstream-model';
import type { Hole, Scene } from '@framemend/bitstream-model';
import { defineStrategy } from '@framemend/registry';
import type { Settings } from '@framemend/registry';
import { FRAME_TIME, castScene } from './cast.js';
import type { Cast } from './cast.js';
import { loadFrame } from './frames.js';
import { FrameRole } from './kernels.js';
import type { Engine } from './kernels.js';
import { copyingResults, solvingWholeScenes } from './solution.js';
import type { Filler } from './solution.js';
import { loadTrajectories } from './trajectories.js';

const part = (summary: string): { type: 'boolean'; default: boolean; summary: string } => ({
  type: 'boolean',
  default: true,
  summary,
});

const parameters = {
  hypotheses: { type: 'integer', min: 1, max: 32, default: 12, summary: 'The most predictions that a macroblock gets' },
  search: {
    type: 'integer',
    min: 0,
    max: 2,
    default: 1,
    summary: 'Find motion by matching samples: 0 never, 1 along each side of a hole, 2 also along each half side',
  },
  pastMotion: part("Carry earlier pictures' motion forward"),
  lookahead: part('Use the vectors of pictures that are not yet decoded'),
  secondReference: part('Also predict from the next picture, or else from the one before last'),
  otherView: part('In stereo, use the other view'),
  warp: part('Include a prediction that follows the motion field smoothly'),
  blend: part('Blend the predictions, instead of taking the best'),
  overlap: part('Fade neighbouring lost macroblocks into each other'),
  finish: part("Spread the border's mismatch inward, and soften what is uncertain"),
  minRecognised: {
    type: 'number',
    min: 0,
    max: 1,
    default: 0.11,
    summary: "Decline an I picture as a scene cut if a smaller share of its holes' sides is found in the reference",
  },
} as const;

export type FusionSettings = Settings<typeof parameters>;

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

function loadScene(engine: Engine, scene: Scene, cast: Cast, settings: FusionSettings): void {
  const { kernels } = engine;
  const { picture } = scene;
  const { hypotheses, search, warp, blend, overlap, finish } = settings;
  const toAnchor = cast.anchor.time - picture.time;
  const secondScale = cast.second ? (cast.second.time - picture.time) / toAnchor : 0;
  kernels.beginScene(picture.macroblocks.width, picture.macroblocks.height);
  kernels.setEffort(hypotheses, search, warp, blend, overlap, finish);
  kernels.setCircumstances(secondScale, Math.abs(toAnchor) / FRAME_TIME, scene.type === 'I', meanQp(scene));
  loadFrame(engine, FrameRole.current, picture, false);
  for (const role of ['anchor', 'second', 'other', 'otherAnchor'] as const) {
    if (cast[role]) loadFrame(engine, FrameRole[role], cast[role]);
  }
  loadTrajectories(engine, picture, cast, settings.pastMotion);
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
  if (kernels.estimateMotion() < settings.minRecognised) return undefined;
  for (let hole = 0; hole < holes; hole++) kernels.blendHole(hole);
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
