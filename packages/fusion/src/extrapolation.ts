import { MacroblockState } from '@framemend/bitstream-model';
import type { Scene } from '@framemend/bitstream-model';
import { defineStrategy } from '@framemend/registry';
import type { Settings } from '@framemend/registry';
import { beginScene, loadFrame } from './frames.js';
import { FrameRole } from './kernels.js';
import type { Engine } from './kernels.js';
import { copyingResults, solvingWholeScenes } from './solution.js';
import type { Filler } from './solution.js';

const parameters = {
  waves: {
    type: 'integer',
    min: 0,
    max: 1000,
    default: 60,
    summary: 'The most waves that are fitted to the texture around each quarter of a hole',
  },
  directions: {
    type: 'integer',
    min: 0,
    max: 24,
    default: 16,
    summary: 'How many directions edges are continued in',
  },
} as const;

/** Prepares to conceal the holes of a scene from the picture itself. Undefined if none of it is known. */
export function extrapolate(
  engine: Engine,
  scene: Scene,
  { waves, directions }: Settings<typeof parameters>,
): Filler | undefined {
  const { kernels } = engine;
  const { picture } = scene;
  if (picture.macroblocks.state.every((entry) => entry === MacroblockState.lost)) return undefined;
  beginScene(engine, scene);
  loadFrame(engine, FrameRole.current, picture, true);
  kernels.findHoles();
  kernels.stretchMembrane();
  return copyingResults(engine, scene, (number) => kernels.extrapolateHole(number, waves, directions));
}

/** Continues the texture and edges around a hole into it. It needs no other picture. */
export const extrapolation = defineStrategy({
  name: 'extrapolation',
  summary: 'Continues the texture and edges around a hole, as a blend of fitted waves and directional interpolations',
  parameters,
  conceal: solvingWholeScenes(extrapolate),
});
