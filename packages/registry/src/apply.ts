// Binds one strategy to its settings for the runner, as `parse` does for a whole config.
import type { Plane, PlainScene, Scene } from '@framemend/bitstream-model';
import { fillHoles, fillImage } from '@framemend/runner';
import { isLeft } from 'fp-ts/lib/Either.js';
import type { ParameterSet, Settings } from './parameters.js';
import { settingsOf } from './settings.js';
import type { Filler, Strategy } from './strategy.js';

function bind<P extends ParameterSet>(strategy: Strategy<string, P>, given: Partial<Settings<P>> = {}): Filler {
  const settings = settingsOf(strategy, given, 'settings');
  if (isLeft(settings)) throw settings.left;
  return (hole) => strategy.conceal(hole, settings.right);
}

/** The runner's `fillHoles` with one strategy. Throws a `ConfigError` if a setting is wrong. */
export function applyStrategy<P extends ParameterSet>(
  strategy: Strategy<string, P>,
  scene: Scene,
  settings?: Partial<Settings<P>>,
): number {
  return fillHoles(scene, bind(strategy, settings));
}

/** The runner's `fillImage` with one strategy. Throws a `ConfigError` if a setting is wrong. */
export function repairImageWith<P extends ParameterSet>(
  strategy: Strategy<string, P>,
  image: PlainScene,
  settings?: Partial<Settings<P>>,
): Plane[] {
  return fillImage(image, bind(strategy, settings));
}
