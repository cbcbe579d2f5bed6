// One decode of a damaged stream, set against the original.
import { InputError, MB_SIZE, type Plane, clonePlane } from '@framemend/bitstream-model';
import type { CodedPicture } from '@framemend/decoder';
import { type Repair, repairedMacroblocks } from '@framemend/runner';
import type { DamagedStream } from '../damage/damage.js';
import type { Plan } from '../experiment/plan.js';
import type { ClassifiedHole, Snapshot } from '../page/exhibits.js';
import { measure } from '../quality.js';
import type { HoleCounts } from '../results/holes.js';
import type { Measurement, ScoredPicture } from '../results/summary.js';
import type { Playback, Shown } from './playback.js';
import { type Instant, sizeText } from './video.js';

/** All that a trial needs. */
export interface TrialSetup {
  readonly damaged: DamagedStream;
  readonly playback: Playback;
  /** Zero for every class and step, if the decoder tells of its holes. The trial counts on from there. */
  readonly holes?: HoleCounts;
  readonly originals: AsyncIterable<Instant>;
  readonly view: Plan['view'];
}

/** A decoded instant beside its original. */
interface Pair {
  readonly picture: number;
  readonly shown: Shown;
  readonly original: Instant;
  /** The decoder gave nothing for this instant, so that `shown` is an earlier one. */
  readonly isHeld: boolean;
}

const WARM_UP_MS = 300;

function scoredViews(view: Plan['view'], original: Instant, decoded: number): number[] {
  const views = { left: [0], right: [1], both: [0, 1].slice(0, Math.min(original.views.length, decoded)) }[view];
  if (views[0] >= decoded) throw new InputError('the right view is to be scored, but the stream has none');
  if (views[0] >= original.views.length)
    throw new InputError('the right view is to be scored, but the source has none');
  return views;
}

/** A frame as it stays on the screen when nothing follows it. */
const held = ({ format, views }: Shown): Shown => ({
  format,
  views: views.map(({ planes }) => ({ planes: planes.map(clonePlane) })),
});

/** No decoder can know of pictures lost from the very end, so the last one that it gives stands in for them. */
async function* pairs({ playback: { frames }, originals }: TrialSetup): AsyncGenerator<Pair> {
  let last: Shown | undefined;
  let picture = 0;
  try {
    for await (const original of originals) {
      const next: Shown | undefined = (await frames.next()).value;
      if (next) last = held(next);
      if (!last) throw new InputError('no picture survived the loss; "spare" keeps the first ones whole');
      const [got, wanted] = [last.format, original.format].map(sizeText);
      if (got !== wanted) throw new InputError(`the stream is ${got}, but its source is ${wanted}`);
      yield { picture: picture++, shown: next ?? last, original, isHeld: !next };
    }
  } finally {
    await frames.return(undefined);
  }
}

/** Runs a trial for nothing, at most `passes` times. Code is slow until the engine has optimised it, which would skew times. */
export async function warmUp(setUp: () => Promise<TrialSetup>, passes: number): Promise<void> {
  for (let pass = 0, left = WARM_UP_MS; pass < passes; pass++) {
    const setup = await setUp();
    const spent = async (): Promise<number> => (await setup.playback.times()).decodeMs;
    for await (const { picture } of pairs(setup)) if (picture > 0 && (await spent()) > left) return;
    left -= await spent();
  }
}

function countHoles(holes: HoleCounts, { views }: Shown): void {
  for (const { repair } of views.flatMap(({ pictures = [] }) => pictures)) {
    for (const hole of repair ? repairedMacroblocks(repair) : []) holes[hole.class][hole.strategy]++;
  }
}

/** Scores every picture. */
export async function measureTrial(setup: TrialSetup): Promise<Measurement> {
  const { damaged, holes, playback } = setup;
  const pictures: ScoredPicture[] = [];
  const seen = { picturesHeld: 0, viewsDecoded: 0, reached: !holes && damaged.lost > 0 };
  for await (const { picture, shown, original, isHeld } of pairs(setup)) {
    if (isHeld) seen.picturesHeld++;
    if (holes) countHoles(holes, shown);
    seen.viewsDecoded = shown.views.length;
    for (const view of scoredViews(setup.view, original, shown.views.length)) {
      const { planes, pictures: coded = [], inheritsDamage = false } = shown.views[view];
      const lostMacroblocks = coded.reduce((sum, each) => sum + each.lostMacroblocks, 0);
      seen.reached ||= isHeld || inheritsDamage || lostMacroblocks > 0;
      pictures.push({ picture, view, lostMacroblocks, ...measure(planes, original.views[view]) });
    }
  }
  return {
    pictures,
    unitsExposed: damaged.exposed,
    unitsLost: damaged.lost,
    holes,
    ...seen,
    ...(await playback.times()),
  };
}

function holesOf({ repair: record, mbWidth, structure }: CodedPicture<Repair<string>>): ClassifiedHole[] {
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
  const copy = (planes: readonly Plane[]): Plane[] => planes.map(clonePlane);
  for await (const { shown, original, ...pair } of pairs(setup)) {
    if (pair.picture !== picture) continue;
    const { planes, pictures: coded = [] } = shown.views[view];
    return {
      planes: copy(planes),
      original: copy(original.views[view]),
      format: shown.format,
      holes: coded.flatMap(holesOf),
    };
  }
  throw new InputError(`the clip no longer has a picture ${picture}`);
}
