// The pieces of an experiment that a thread can be given.
import type { AnyRegistry } from '@framemend/registry';
import { damage } from '../damage/damage.js';
import { locate } from '../experiment/places.js';
import { type Case, type Plan, type Trial, describeTrial, encodingOf } from '../experiment/plan.js';
import type { Snapshot } from '../page/exhibits.js';
import type { Measurement } from '../results/summary.js';
import { type Cache, writeWhole } from './cache.js';
import { encodeVideo } from './encode-video.js';
import { orThrow, readBytes } from './files.js';
import { createOriginalReader } from './originals.js';
import { type TrialSetup, measureTrial, snapshotTrial, warmUp } from './trial.js';

/** What every thread is told at its start. */
export interface Briefing {
  readonly plan: Plan;
  readonly streams: Cache['streams'];
}

/** Arguments and results are plain data, so that they can cross between threads. */
export interface Tasks {
  encode(each: Case): Promise<void>;
  measure(trial: Trial): Promise<Measurement>;
  snapshot(trial: Trial & { readonly picture: number; readonly view: number }): Promise<Snapshot>;
}

async function located<Result>(place: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw locate(place, error);
  }
}

/** The tasks, run on this thread. */
export function createTasks({ plan, streams }: Briefing, registry: AnyRegistry): Tasks {
  const readOriginal = createOriginalReader();
  const warmVariants = new Set<number>();

  function setUp({ clip, loss, seed, variant }: Trial): TrialSetup {
    const { model, options } = plan.losses[loss];
    const { config, lookahead } = plan.variants[variant];
    return {
      damaged: damage(readBytes(streams[clip][loss]), { ...model, seed }, options),
      pipelines: orThrow(registry.parse(config)),
      lookahead,
      originals: readOriginal(plan.clips[clip].original),
      view: plan.view,
    };
  }

  async function measure(trial: Trial): Promise<Measurement> {
    if (!warmVariants.has(trial.variant)) await warmUp(setUp(trial));
    warmVariants.add(trial.variant);
    return measureTrial(setUp(trial));
  }

  async function encode({ clip, loss }: Case): Promise<void> {
    const chunks: Uint8Array[] = [];
    for await (const { bytes } of encodeVideo(plan.clips[clip].original, encodingOf(plan, { clip, loss })))
      chunks.push(bytes);
    writeWhole(streams[clip][loss], Buffer.concat(chunks));
  }

  return {
    encode: (each) => located(`clip ${JSON.stringify(plan.clips[each.clip].name)}`, () => encode(each)),
    measure: (trial) => located(describeTrial(plan, trial), () => measure(trial)),
    snapshot: (trial) =>
      located(describeTrial(plan, trial), () => snapshotTrial(setUp(trial), trial.picture, trial.view)),
  };
}
