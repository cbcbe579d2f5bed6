// One decode of a damaged stream, set against the original.
import { InputError, MB_SIZE, type Plane, type VideoFormat, clonePlane } from '@framemend/bitstream-model';
import { type CodedPicture, type DecodedFrame, decode } from '@framemend/decoder';
import type { Pipelines } from '@framemend/registry';
import { type Repair, repair, repairedMacroblocks, withHindsight } from '@framemend/runner';
import { demux } from '@framemend/transport';
import type { DamagedStream } from '../damage/damage.js';
import type { Plan } from '../experiment/plan.js';
import type { ClassifiedHole, Snapshot } from '../page/exhibits.js';
import { measure } from '../quality.js';
import type { Measurement, ScoredPicture } from '../results/summary.js';
import { type Instant, sizeText } from './video.js';

/** All that a trial needs. */
export interface TrialSetup {
  readonly damaged: DamagedStream;
  readonly pipelines: Pipelines;
  readonly lookahead: number;
  readonly originals: AsyncIterable<Instant>;
  readonly view: Plan['view'];
}

/** A scored view of a decoded picture, beside its original. */
interface Pair {
  readonly picture: number;
  readonly view: number;
  readonly planes: readonly Plane[];
  readonly original: readonly Plane[];
  readonly format: VideoFormat;
  readonly coded: readonly CodedPicture<Repair>[];
}

const WARM_UP_MS = 300;

type Tally = { -readonly [Key in 'picturesHeld' | 'decodeMs' | 'concealMs']: Measurement[Key] };

function scoredViews(view: Plan['view'], original: Instant, decoded: number): number[] {
  const views = { left: [0], right: [1], both: [0, 1].slice(0, Math.min(original.views.length, decoded)) }[view];
  if (views[0] >= decoded) throw new InputError('the right view is to be scored, but the stream has none');
  if (views[0] >= original.views.length)
    throw new InputError('the right view is to be scored, but the source has none');
  return views;
}

function pairsOf(frame: DecodedFrame<Repair>, original: Instant, picture: number, scored: Plan['view']): Pair[] {
  const [got, wanted] = [frame.format, original.format].map(sizeText);
  if (got !== wanted) throw new InputError(`the stream is ${got}, but its source is ${wanted}`);
  return scoredViews(scored, original, frame.views.length).map((view) => {
    const { planes, pictures: coded } = frame.views[view];
    return { picture, view, planes, original: original.views[view], format: frame.format, coded };
  });
}

/** A frame as it stays on the screen when nothing follows it. */
function held(frame: DecodedFrame<Repair>): DecodedFrame<Repair> {
  const copy = ([y, u, v]: readonly Plane[]): [Plane, Plane, Plane] => [clonePlane(y), clonePlane(u), clonePlane(v)];
  return { ...frame, views: frame.views.map((view) => ({ ...view, planes: copy(view.planes), pictures: [] })) };
}

/** No decoder can know of pictures lost from the very end, so the last one that it gives stands in for them. */
async function* pairs(setup: TrialSetup, tally: Tally): AsyncGenerator<Pair> {
  const { damaged, pipelines, lookahead, originals, view } = setup;
  const timed =
    <Subject, Result>(work: (subject: Subject) => Result) =>
    (subject: Subject): Result => {
      const started = performance.now();
      const result = work(subject);
      tally.concealMs += performance.now() - started;
      return result;
    };
  const decoded = decode(demux(damaged.bytes).units, {
    conceal: timed((scene) => repair(scene, pipelines)),
    repairsInherited: Boolean(pipelines.inherited?.length),
    lookahead,
  });
  const output = pipelines.output?.map(({ name, run }) => ({ name, run: timed(run) }));
  const frames = withHindsight(decoded, { ...pipelines, output }, lookahead === 0 ? 0 : undefined);
  let last: DecodedFrame<Repair> | undefined;
  let picture = 0;
  try {
    for await (const original of originals) {
      const started = performance.now();
      const next = await frames.next();
      tally.decodeMs += performance.now() - started;
      if (next.done) tally.picturesHeld++;
      else last = held(next.value);
      if (!last) throw new InputError('no picture survived the loss; "spare" keeps the first ones whole');
      yield* pairsOf(next.done ? last : next.value, original, picture++, view);
    }
  } finally {
    await frames.return(undefined);
  }
}

const emptyTally = (): Tally => ({ picturesHeld: 0, decodeMs: 0, concealMs: 0 });

/** Runs the start of a trial for nothing. Code is slow until the engine has optimised it, which would skew times. */
export async function warmUp(setup: TrialSetup): Promise<void> {
  const tally = emptyTally();
  for await (const { picture } of pairs(setup, tally)) if (picture > 0 && tally.decodeMs > WARM_UP_MS) return;
}

/** Scores every picture. */
export async function measureTrial(setup: TrialSetup): Promise<Measurement> {
  const tally = emptyTally();
  const pictures: ScoredPicture[] = [];
  for await (const { picture, view, planes, original, coded } of pairs(setup, tally)) {
    const lostMacroblocks = coded.reduce((sum, each) => sum + each.lostMacroblocks, 0);
    pictures.push({ picture, view, lostMacroblocks, ...measure(planes, original) });
  }
  return { pictures, unitsExposed: setup.damaged.exposed, unitsLost: setup.damaged.lost, ...tally };
}

function holesOf({ repair: record, mbWidth, structure }: CodedPicture<Repair>): ClassifiedHole[] {
  // A field's macroblock spans every other row of twice its height.
  const height = structure === 'frame' ? MB_SIZE : 2 * MB_SIZE;
  return (record ? repairedMacroblocks(record) : []).map(({ address, class: name }) => {
    return {
      x: (address % mbWidth) * MB_SIZE,
      y: Math.floor(address / mbWidth) * height,
      width: MB_SIZE,
      height,
      class: name,
    };
  });
}

/** Decodes as far as one view of one picture, and copies it. */
export async function snapshotTrial(setup: TrialSetup, picture: number, view: number): Promise<Snapshot> {
  for await (const pair of pairs(setup, emptyTally())) {
    if (pair.picture !== picture || pair.view !== view) continue;
    const [planes, original] = [pair.planes, pair.original].map((each) => each.map(clonePlane));
    return { planes, original, format: pair.format, holes: pair.coded.flatMap(holesOf) };
  }
  throw new InputError(`the clip no longer has a picture ${picture}`);
}
