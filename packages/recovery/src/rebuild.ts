import { InputError, type NalUnit } from '@framemend/bitstream-model';
import { SliceProbe } from '@framemend/decoder/internal';
import type { RebuildJob, RebuiltIndex } from '@framemend/transport';
import { Checker, type Finding } from './checker.js';
import { framesOf, type Frame } from './frames.js';
import { chooseSets } from './parameter-sets.js';
import { planOf, type Plan } from './plan.js';
import { Scanner, type Area } from './scanner.js';
import { SoundClock } from './sound/clock.js';
import { survey } from './survey.js';
import { Timeline, type Placed, type PlacedFrame } from './timeline.js';
import { isSlice } from './unit-shapes.js';

const USUAL_LENGTH_BYTES = 4;
const FLAGS: Readonly<Record<string, string>> = {
  'frame rate': '--frame-rate',
  size: '--picture-size',
  'chroma offset': '--chroma-offset',
  'initial quantiser': '--initial-qp',
  sound: '--sound-format',
};

function announce(job: RebuildJob, index: RebuiltIndex, { frameRate, sound }: Plan): void {
  job.describe(index, frameRate, sound && (sound.format.codec === 'aac' ? 'AAC' : 'PCM'));
  const flags = index.guessed.flatMap(({ what }) => FLAGS[what] ?? []);
  const ways = [job.like ? '' : '--like with a good file of the same camera', flags.join(', ')].filter(Boolean);
  const advice =
    index.guessed.length > 0 && ways.length > 0 ? `; to replace what is guessed, give ${ways.join(', or ')}` : '';
  job.notice(`the file has no usable index (moov), so it is rebuilt${advice}`);
}

async function* placed(scanner: Scanner<Finding>, { habits, sound }: Plan, checker: Checker): AsyncGenerator<Placed> {
  const endsWell = ({ units, pictures }: Frame): boolean =>
    checker.vouchesFor(units.findLast(({ data }) => isSlice(data))!.data, pictures.at(-1)!.at(-1)!);
  const timeline = new Timeline(habits, endsWell);
  for await (const item of framesOf(scanner.pieces())) {
    if ('bytes' in item) timeline.pushStretch(sound?.reader.read(item.bytes) ?? [item.bytes.length], item.bytes.length);
    else timeline.pushFrame(item);
    yield* timeline.take();
  }
  timeline.end();
  yield* timeline.take();
}

function unitsOf({ frame: { units, firstSlice }, isBreak }: PlacedFrame, pts: number): NalUnit[] {
  return units.map((unit, n) => ({
    ...unit,
    ...(n === 0 && isBreak && { packetsLost: 1 }),
    ...(n <= firstSlice && { pts }),
  }));
}

/**
 * Reads an MP4 or MOV file without its index: finds the parameter sets, then the units of the video and the sound
 * between them, and gives each its time. For the `rebuildIndex` option of `demux` and `openInput`.
 */
export async function* rebuildIndex(job: RebuildJob): AsyncGenerator<readonly NalUnit[]> {
  const { input, start, end, hasHead, remains, like } = job;
  const area: Area = { input, start, end, hasHead, lengthBytes: (remains ?? like)?.lengthBytes ?? USUAL_LENGTH_BYTES };
  const probe = new SliceProbe();
  const sets = await chooseSets(job, area, probe);
  const surveyed = await survey(area, new Checker(probe, sets.units));
  if (surveyed.length === 0) throw new InputError('the MP4 file has no usable index (moov), and no whole picture');
  // An index whose sets do not fit is the debris of another recording.
  const isForeign = Boolean(remains?.parameterSets.length) && sets.parameterSets !== 'index';
  const plan = planOf(isForeign ? { ...job, remains: undefined } : job, surveyed.splice(0));
  announce(job, { parameterSets: sets.parameterSets, guessed: [...plan.guessed, ...sets.guessed] }, plan);

  const { timeOf, sound } = plan;
  const send = sound && job.soundSink?.(sound.format);
  const clock = sound && send && new SoundClock(sound.format.rate, sound.interleaving, send);
  const checker = new Checker(probe, sets.units);
  const scanner = new Scanner(area, checker);
  let nextTurn = 0;
  yield sets.units.map((data) => ({ data }));
  for await (const item of placed(scanner, plan, checker)) {
    if (item === 'damage') clock?.noteLoss();
    else if ('packets' in item) clock?.push(item);
    else {
      if (item.isBreak || item.turn > nextTurn) clock?.noteLoss();
      else clock?.notePicture(timeOf(item.turn));
      nextTurn = item.turn + 1;
      if (item.isBreak) job.brokenAt(item.frame.at);
      yield unitsOf(item, timeOf(item.place));
    }
  }
  clock?.end();
  if (scanner.isCutOff) job.cutOff();
}
