// Completes a reconstructed picture: has its holes concealed, and writes its report.
import type { Scene } from '@framemend/bitstream-model';
import { FRAME } from '../../assembly/layout.js';
import type { DecodeOptions } from '../api.js';
import { STRUCTURE_NAMES } from '../planning/frame.js';
import type { Step, Task } from '../planning/steps.js';
import { exportMacroblocks } from './model.js';
import { concealPicture, structuresOf, type HeldFrame, type Surroundings } from './scene.js';

type Finishing = Pick<DecodeOptions<unknown>, 'conceal' | 'withMacroblocks'>;

/** A second view that has lost more than this share of its macroblocks has little to tell the first. */
const MAX_LOST_SHARE = 0.5;

export function finishTask(task: Task, surroundings: Surroundings, { conceal, withMacroblocks }: Finishing): void {
  const { frame, sequence } = task;
  const { engine } = surroundings;
  const structures = structuresOf(task);
  const lost = engine.lostIn(task);
  for (const structure of structures) {
    frame.reports.push({
      time: frame.name.times[structure],
      view: frame.name.view,
      structure: STRUCTURE_NAMES[structure],
      type: task.type,
      mbWidth: sequence.mbWidth,
      mbHeight: structure === FRAME ? sequence.mbHeight : sequence.mbHeight / 2,
      lostMacroblocks: lost / structures.length,
      repair: lost > 0 ? concealPicture(task, structure, surroundings, conceal) : undefined,
      macroblocks: withMacroblocks ? exportMacroblocks(engine, { frame, structure }) : undefined,
    });
  }
}

/** Finishes a task in a way that the returned function takes back. */
function finishForNow(task: Task, surroundings: Surroundings, conceal: (scene: Scene) => unknown): () => void {
  const { reports, pictures } = task.frame;
  const before = reports.length;
  finishTask(task, { ...surroundings, provisional: true }, { conceal });
  return () => {
    reports.length = before;
    for (const structure of structuresOf(task)) pictures[structure] = undefined;
  };
}

/**
 * Lets MVC's second view help to conceal the first, although it depends on it: the first is concealed for now, and the
 * second decoded from that. Most of it comes from its own earlier pictures and is right; `inherited` marks the rest.
 * The result stands until `undo`, and the second view is decoded again in its turn.
 */
export function rehearseSecondView(
  base: Task,
  next: Step | undefined,
  surroundings: Surroundings,
  conceal: (scene: Scene) => unknown,
): (HeldFrame & { undo(): void }) | undefined {
  if (next?.kind !== 'task' || next.instant !== base.instant || next.frame.name.view <= base.frame.name.view)
    return undefined;
  // An anchor picture has no earlier pictures to come from.
  if (next.slices.length === 0 || (next.slices[0].header.anchor && next.type !== 'I')) return undefined;
  const { engine } = surroundings;
  const { mbWidth, mbHeight } = next.sequence;
  surroundings.lookAhead();
  if (engine.lostIn(next) > (MAX_LOST_SHARE * mbWidth * mbHeight) / (next.structure === FRAME ? 1 : 2))
    return undefined;

  const undoBase = finishForNow(base, surroundings, conceal);
  engine.routines.rehearse(next.number);
  const held = [...surroundings.held, { engine, frame: base.frame }];
  const undo = finishForNow(next, { ...surroundings, held }, conceal);
  undoBase();
  return { engine, frame: next.frame, undo };
}
