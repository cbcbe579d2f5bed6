import type { Pipelines } from '@framemend/registry';
import { builtIns } from './built-ins.js';
import { checkChoice, type ConcealOptions } from './options.js';
import { presets } from './presets/index.js';

function chosenBy({ strategy = 'auto', pipelines }: ConcealOptions): Pipelines {
  checkChoice('strategy', strategy, Object.keys(presets));
  const chosen = pipelines ?? builtIns.configure(presets[strategy]);
  if (typeof chosen === 'object' && 'steps' in chosen) return chosen;
  if (chosen._tag === 'Right') return chosen.right;
  throw chosen.left ?? new TypeError("pipelines must come from a registry's configure() or parse()");
}

/** The pipelines that the options ask for; their warnings become notices. Throws the `ConfigError` of a failed config. */
export function pipelinesOf(options: ConcealOptions): Pipelines {
  const pipelines = chosenBy(options);
  for (const warning of pipelines.warnings ?? []) options.onNotice?.(warning);
  return pipelines;
}

/** What stands in for `pipelines` when time is short. Only `fusion` costs enough for that to help. */
export function cheaperThan({ steps }: Pipelines): Pipelines | undefined {
  const isCostly = Object.values(steps).some((pipeline) => pipeline.some(({ name }) => name === 'fusion'));
  return isCostly ? pipelinesOf({ strategy: 'copy' }) : undefined;
}
