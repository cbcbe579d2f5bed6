import type { Pipelines } from '@framemend/registry';
import { builtIns } from './built-ins.js';
import { checkChoice, type ConcealOptions } from './options.js';
import { presets } from './presets/index.js';

/** The pipelines that the options ask for. Throws the `ConfigError` of a config that failed. */
export function pipelinesOf({ strategy = 'auto', pipelines }: ConcealOptions): Pipelines {
  checkChoice('strategy', strategy, Object.keys(presets));
  const chosen = pipelines ?? builtIns.configure(presets[strategy]);
  if (typeof chosen === 'object' && 'steps' in chosen) return chosen;
  if (chosen._tag === 'Right') return chosen.right;
  throw chosen.left ?? new TypeError("pipelines must come from a registry's configure() or parse()");
}

/** What stands in for `pipelines` when time is short. Only `fusion` costs enough for that to help. */
export function cheaperThan({ steps }: Pipelines): Pipelines | undefined {
  const isCostly = Object.values(steps).some((pipeline) => pipeline.some(({ name }) => name === 'fusion'));
  return isCostly ? pipelinesOf({ strategy: 'copy' }) : undefined;
}
