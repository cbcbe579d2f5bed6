import { DEFAULT_FRAME_RATE, MAX_CLOCK_STEP } from '@framemend/io';
import type { Damage, Frame } from 'framemend';
import { Level, type Moment, type Progress } from './messages.js';
import { snapshot } from './snapshot.js';
import { Thinning } from './thinning.js';

/** How many frames of each kind have a picture kept. This bounds the page's memory. */
const [MOST_DAMAGED, MOST_INTACT] = [300, 100];
/** In frames. Damage after a shorter pause belongs to the same stretch, as among B frames. */
const STRETCH_PAUSE = 8;

function lostShareOf({ lostMacroblocks, pictures }: Damage): number {
  const all = pictures.reduce((sum, { mbWidth, mbHeight }) => sum + mbWidth * mbHeight, 0);
  return lostMacroblocks && lostMacroblocks / all;
}

function levelOf(lostShare: number, inherited: boolean): number {
  if (lostShare > 0) return Level.lost + Math.round(lostShare * (Level.wholly - Level.lost));
  return inherited ? Level.inherited : Level.intact;
}

/** Notes the damage of each repaired frame, and takes pictures of some. */
export class Survey {
  stretches = 0;
  private levels: number[] = [];
  private added: Moment[] = [];
  private dropped: number[] = [];
  private readonly damaged = new Thinning(MOST_DAMAGED, (index) => this.drop(index));
  private readonly intact = new Thinning(MOST_INTACT, (index) => this.drop(index));
  private lastDamaged = -Infinity;
  private lastPts = NaN;
  private time = 0;

  async add(frame: Frame): Promise<void> {
    const { index, damage } = frame;
    const lostShare = lostShareOf(damage);
    const level = levelOf(lostShare, damage.inherited);
    const isDamaged = level !== Level.intact;
    this.levels.push(level);
    this.advanceClock(frame);
    if (isDamaged) {
      if (index - this.lastDamaged > STRETCH_PAUSE) this.stretches++;
      this.lastDamaged = index;
    }
    if (!(isDamaged ? this.damaged : this.intact).offer(index, lostShare)) return;
    const stretch = isDamaged ? this.stretches : 0;
    this.added.push({ index, time: this.time, stretch, lostShare, after: await snapshot(frame) });
  }

  /** What is new since the last call. */
  take(): Omit<Progress, 'readShare'> {
    const { time, levels, added, dropped } = this;
    [this.levels, this.added, this.dropped] = [[], [], []];
    return { time, levels, added, dropped };
  }

  private drop(index: number): void {
    this.added = this.added.filter((moment) => moment.index !== index);
    this.dropped.push(index);
  }

  private advanceClock({ index, pts = NaN, format: { frameRate = DEFAULT_FRAME_RATE } }: Frame): void {
    const step = pts - this.lastPts;
    this.lastPts = pts;
    if (index > 0) this.time += step > 0 && step <= MAX_CLOCK_STEP ? step : frameRate.denominator / frameRate.numerator;
  }
}
