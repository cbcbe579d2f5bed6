import { decode } from '@framemend/decoder';
import { type BoundStep, type Pipelines, repair, withHindsight } from '@framemend/runner';
import { demux } from '@framemend/transport';
import { survivorsOf } from '../damage/survivors.js';
import type { Playback, Shown } from './playback.js';
import { type Timetable, onTime, withClock } from './timetable.js';

/** Names the steps apart where a pipeline has a strategy more than once: `wavg`, `wavg #2`. */
export function withNumberedSteps(pipelines: Pipelines<string>): Pipelines<string> {
  const numbered = (step: BoundStep, index: number, steps: readonly BoundStep[]): BoundStep => {
    const earlier = steps.slice(0, index).filter(({ name }) => name === step.name).length;
    return earlier === 0 ? step : { ...step, name: `${step.name} #${earlier + 1}` };
  };
  const steps = Object.entries(pipelines.steps).map(([name, list]) => [name, list.map(numbered)]);
  return { ...pipelines, steps: Object.fromEntries(steps) };
}

/** A decode by framemend, on this thread. Without a timetable, its frames are taken as they come. */
export async function ownPlayback(
  damaged: Uint8Array,
  pipelines: Pipelines<string>,
  lookahead: number,
  timetable?: Timetable,
): Promise<Playback> {
  const bare = timetable?.bare;
  const { units: plain } = demux(damaged);
  const units = bare ? withClock(plain, await survivorsOf(damaged, bare.units), bare.pictures) : plain;
  const times = { decodeMs: 0, concealMs: 0 };
  const timed =
    <Subject, Result>(work: (subject: Subject) => Result) =>
    (subject: Subject): Result => {
      const started = performance.now();
      const result = work(subject);
      times.concealMs += performance.now() - started;
      return result;
    };

  async function* frames(): AsyncGenerator<Shown> {
    const decoded = decode(units, {
      conceal: timed((scene) => repair(scene, pipelines)),
      repairsInherited: Boolean(pipelines.inherited?.length),
      lookahead,
    });
    const output = pipelines.output?.map(({ name, run }) => ({ name, run: timed(run) }));
    let started = performance.now();
    for await (const frame of withHindsight(decoded, { ...pipelines, output }, lookahead === 0 ? 0 : undefined)) {
      times.decodeMs += performance.now() - started;
      yield frame;
      started = performance.now();
    }
  }

  return { frames: timetable ? onTime(frames(), timetable.frames) : frames(), times: async () => ({ ...times }) };
}
