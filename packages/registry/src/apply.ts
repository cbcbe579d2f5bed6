import {
  MacroblockState,
  checkScene,
  clonePlane,
  createScene,
  orderHoles,
  visiblePlanes,
} from '@framemend/bitstream-model';
import type { Plane, PlainScene, Scene } from '@framemend/bitstream-model';
import { isLeft } from 'fp-ts/lib/Either.js';
import type { ParameterSet, Settings } from './parameters.js';
import { settingsOf } from './settings.js';
import type { Strategy } from './strategy.js';

/**
 * Offers every hole of a scene to one strategy, most surrounded first, and returns how many it declined. Those stay
 * lost. Throws a `ConfigError` if a setting is wrong.
 */
export function applyStrategy<P extends ParameterSet>(
  strategy: Strategy<string, P>,
  scene: Scene,
  settings: Partial<Settings<P>> = {},
): number {
  const checked = settingsOf(strategy, settings, 'settings');
  if (isLeft(checked)) throw checked.left;
  checkScene(scene);
  const { macroblocks } = scene.picture;
  let declined = 0;
  for (const address of orderHoles(macroblocks)) {
    const hole = { scene, mbX: address % macroblocks.width, mbY: Math.floor(address / macroblocks.width) };
    if (strategy.conceal(hole, checked.right)) macroblocks.state[address] = MacroblockState.concealed;
    else declined++;
  }
  return declined;
}

/** A copy of a plain image, repaired by one strategy. Blocks that the strategy declines keep their samples. */
export function repairImageWith<P extends ParameterSet>(
  strategy: Strategy<string, P>,
  image: PlainScene,
  settings?: Partial<Settings<P>>,
): Plane[] {
  const scene = createScene(image);
  applyStrategy(strategy, scene, settings);
  return visiblePlanes(scene).map(clonePlane);
}
