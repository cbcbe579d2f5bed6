import { InputError, MacroblockState, orderHoles } from '@framemend/bitstream-model';
import type { Hole, Scene } from '@framemend/bitstream-model';
import { macroblockClasses } from '@framemend/registry';
import type { Bound, BoundStep, MacroblockClass, Pipelines, PluginKind } from '@framemend/registry';
import { LAST_RESORT, fillAsLastResort } from './last-resort.js';
import { Noise } from './noise.js';
import type { Repair } from './record.js';

const PLANE_NAMES = ['Y', 'U', 'V'];

function blame(kind: PluginKind, name: string, { mbX, mbY }: Hole, fault: string, cause?: unknown): InputError {
  return new InputError(`${kind} "${name}", at macroblock (${mbX}, ${mbY}), ${fault}`, { cause });
}

function call<Result>(kind: PluginKind, plugin: Bound<Result>, hole: Hole): Result {
  try {
    return plugin.run(hole);
  } catch (error) {
    const [firstLine] = String(error instanceof Error ? error.message : error).split('\n');
    throw blame(kind, plugin.name, hole, `threw: ${firstLine}`, error);
  }
}

function classify(hole: Hole, classifier: Bound<MacroblockClass>): number {
  const name = hole.scene.type === 'lost' ? 'lostPicture' : call('classifier', classifier, hole);
  const index = macroblockClasses.indexOf(name);
  if (index >= 0) return index;
  throw blame('classifier', classifier.name, hole, `returned ${name}, not one of ${macroblockClasses.join(', ')}`);
}

/** The step that filled the hole, if any did. */
function runPipeline(hole: Hole, steps: readonly BoundStep[], noise: Noise): BoundStep | undefined {
  for (const step of steps) {
    const filled: unknown = call('strategy', step, hole);
    if (filled === false) continue;
    if (filled !== true) throw blame('strategy', step.name, hole, `returned ${String(filled)}, not true or false`);
    const plane = noise.find(hole.mbX, hole.mbY);
    if (plane < 0) return step;
    throw blame('strategy', step.name, hole, `left its hole unfilled in plane ${PLANE_NAMES[plane]}`);
  }
  return undefined;
}

/**
 * Fills every lost macroblock of `scene.picture` and marks it concealed. Throws an `InputError` that names the plug-in
 * if one throws, or says that it has filled a hole and has not.
 */
export function repair(scene: Scene, pipelines: Pipelines): Repair {
  const { macroblocks } = scene.picture;
  const { width, state, residual } = macroblocks;
  const addresses = orderHoles(macroblocks, pipelines.order);
  const classes = new Uint8Array(addresses.length);
  const strategies = new Uint8Array(addresses.length);
  const strategyNames: string[] = [];
  const toFilter: Hole[] = [];
  const stepsByClass = macroblockClasses.map((name) =>
    pipelines.steps[name].filter(({ pictures }) => pictures.includes(scene.type)),
  );

  // All of it is painted first, since a strategy may fill many holes when it is asked for one.
  const noise = new Noise(scene.picture);
  for (let index = 0; index < addresses.length; index++) {
    noise.paint(addresses[index] % width, (addresses[index] / width) | 0);
    residual[addresses[index]] = 0;
  }

  for (let index = 0; index < addresses.length; index++) {
    const address = addresses[index];
    const hole = { scene, mbX: address % width, mbY: (address / width) | 0 };
    classes[index] = classify(hole, pipelines.classifier);
    const step = runPipeline(hole, stepsByClass[classes[index]], noise);
    if (!step) fillAsLastResort(hole);
    else if (step.filtered) toFilter.push(hole);
    state[address] = MacroblockState.concealed;
    const name = step?.name ?? LAST_RESORT;
    const known = strategyNames.indexOf(name);
    strategies[index] = known >= 0 ? known : strategyNames.push(name) - 1;
  }

  const { filter } = pipelines;
  if (filter) for (const hole of toFilter) call('filter', filter, hole);
  return { addresses, classes, strategies, strategyNames };
}
