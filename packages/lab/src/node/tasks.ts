// The pieces of an experiment that a thread can be given.
import type { AnyRegistry } from '@framemend/registry';
import { damage } from '../damage/damage.js';
import { locate, orThrow } from '../experiment/places.js';
import { type Case, type Plan, type Trial, describeTrial, encodingOf } from '../experiment/plan.js';
import type { Snapshot } from '../page/exhibits.js';
import { noHoles } from '../results/holes.js';
import type { Measurement } from '../results/summary.js';
import { type Cache, writeWhole } from './cache.js';
import { encodeVideo } from './encode-video.js';
import { ffmpegPlayback, ffmpegReference } from './ffmpeg/playback.js';
import { readBytes } from './files.js';
import { createOriginalReader } from './originals.js';
import { ownPlayback, withNumberedSteps } from './own-playback.js';
import { timetableOf } from './timetable.js';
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

/** The first config on a thread also warms the decoder, for which one pass over a short clip is too little. */
const FIRST_WARM_UP_PASSES = 3;

async function located<Result>(place: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw locate(place, error);
  }
}

/** Trials come stream by stream, so the last result is the one worth keeping. */
function rememberingLast<Arguments extends unknown[], Result>(work: (...given: Arguments) => Result): typeof work {
  let last: { key: string; result: Result } | undefined;
  return (...given) => {
    const key = JSON.stringify(given);
    if (last?.key !== key) last = { key, result: work(...given) };
    return last.result;
  };
}

/** The tasks, run on this thread. */
export function createTasks({ plan, streams }: Briefing, registry: AnyRegistry): Tasks {
  const readOriginal = createOriginalReader();
  const warmVariants = new Set<number>();

  const ffmpegReferenceOf = rememberingLast(async (file: string, pictures?: number) => {
    const [ffmpeg] = plan.variants.flatMap((each) => ('ffmpeg' in each ? each.ffmpeg : []));
    return ffmpegReference(ffmpeg, readBytes(file), plan.view, pictures);
  });

  const timetableFor = rememberingLast((file: string, pictures?: number) => timetableOf(readBytes(file), pictures));

  async function setUp({ clip, loss, seed, variant }: Trial): Promise<TrialSetup> {
    const { model, options } = plan.losses[loss];
    const { original } = plan.clips[clip];
    const [file, chosen] = [streams[clip][loss], plan.variants[variant]];
    const damaged = damage(readBytes(file), { ...model, seed, within: original.pictures }, options);
    const common = { damaged, originals: readOriginal(original), view: plan.view };
    if ('ffmpeg' in chosen) {
      const reference = await ffmpegReferenceOf(file, original.pictures);
      return { ...common, playback: await ffmpegPlayback(chosen.ffmpeg, damaged.bytes, reference) };
    }
    const pipelines = withNumberedSteps(orThrow(registry.parse(chosen.config)));
    const timetable = plan.timestamps ? await timetableFor(file, original.pictures) : undefined;
    const playback = await ownPlayback(damaged.bytes, pipelines, chosen.lookahead, timetable);
    return { ...common, playback, holes: noHoles(pipelines) };
  }

  async function measure(trial: Trial): Promise<Measurement> {
    if (!warmVariants.has(trial.variant) && 'config' in plan.variants[trial.variant]) {
      await warmUp(() => setUp(trial), warmVariants.size === 0 ? FIRST_WARM_UP_PASSES : 1);
      warmVariants.add(trial.variant);
    }
    return measureTrial(await setUp(trial));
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
      located(describeTrial(plan, trial), async () => snapshotTrial(await setUp(trial), trial.picture, trial.view)),
  };
}
