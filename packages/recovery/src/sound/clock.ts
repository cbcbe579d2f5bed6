// Gives sound its times. It runs on from packet to packet; after a loss, its place among the pictures says where it is.
import type { RebuildJob } from '@framemend/transport';
import { median } from '../statistics.js';
import { samplesIn, type Run } from './reader.js';

/** How a recorder interleaves sound with pictures. All is in seconds. */
export interface Interleaving {
  /** The time of the first sample, if it is known to be in the file. */
  readonly start: number | undefined;
  /** How far the sound before a picture usually reaches past that picture's turn to be decoded. */
  readonly lead: number;
  /** How much that varies. */
  readonly play: number;
}

/** After a loss, this many places at which sound ends and a picture follows are asked for the time. */
const WITNESSES = 15;
const MAX_HELD_RUNS = 256;
/** Sound that falls this many seconds behind the pictures has lost some of itself unnoticed. */
const MAX_LAG = 2;

export class SoundClock {
  private time: number;
  /** After a loss: the runs since, and how late each witness says that they are. */
  private doubt: { runs: Run[]; length: number; delays: number[] } | undefined;
  private hasRun = false;
  /** How late the sound seemed at the latest such places, while it was known not to be. */
  private readonly usualDelays: number[] = [];

  constructor(
    private readonly rate: number,
    private readonly interleaving: Interleaving,
    private readonly send: ReturnType<NonNullable<RebuildJob['soundSink']>>,
  ) {
    this.time = interleaving.start ?? 0;
    if (interleaving.start === undefined) this.noteLoss();
  }

  noteLoss(): void {
    if (this.doubt?.runs.length === 0) return;
    this.end();
    this.doubt = { runs: [], length: 0, delays: [] };
    this.hasRun = false;
  }

  push(run: Run): void {
    this.hasRun = true;
    if (!this.doubt) return this.play(run, false);
    this.doubt.length += samplesIn(run) / this.rate;
    if (this.doubt.runs.push(run) > MAX_HELD_RUNS) this.end();
  }

  /** A picture comes next in the file, and `time` is its turn to be decoded. */
  notePicture(time: number): void {
    if (!this.hasRun) return;
    this.hasRun = false;
    const { doubt, interleaving } = this;
    const delay = time + interleaving.lead - this.time - (doubt?.length ?? 0);
    if (doubt && doubt.delays.push(delay) === WITNESSES) this.end();
    else if (!doubt && delay - median(this.usualDelays) > MAX_LAG + interleaving.play) this.noteLoss();
    else if (!doubt && this.usualDelays.push(delay) > WITNESSES) this.usualDelays.shift();
  }

  /** Passes on what is held. */
  end(): void {
    const { doubt } = this;
    if (!doubt) return;
    this.doubt = undefined;
    const delay = doubt.delays.length > 0 ? median(doubt.delays) - median(this.usualDelays) : 0;
    const moves = Math.abs(delay) > this.interleaving.play;
    if (moves) this.time += delay;
    doubt.runs.forEach((run, n) => this.play(run, moves && n === 0));
  }

  private play({ packets }: Run, afterLoss: boolean): void {
    packets.forEach(({ data, samples }, n) => {
      const duration = samples / this.rate;
      this.send({ time: this.time, duration, afterLoss: afterLoss && n === 0, data });
      this.time += duration;
    });
  }
}
