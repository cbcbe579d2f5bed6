import { startWorker } from '../workers.js';
import type { BeforeReply, BeforeRequest, Job, Moment, Progress, RepairReply, Result } from './messages.js';

export interface KeptMoment extends Moment {
  /** The frame without concealment, once it has been decoded. */
  before?: Blob;
}

/** One file's repair: its two workers, and all that they have said so far. */
export class Run {
  /** The `Level` of each frame. */
  readonly levels: number[] = [];
  readonly notices: string[] = [];
  /** In the order of their frames. */
  moments: KeptMoment[] = [];
  readShare = 0;
  time = 0;
  result: Result | undefined;
  error: string | undefined;
  /** Why no more pictures without concealment will come. The repair does not depend on them. */
  beforeError: string | undefined;
  private readonly repairer: Worker;
  private readonly follower: Worker;

  constructor(
    job: Job,
    private readonly onChange: () => void,
  ) {
    this.repairer = startWorker<RepairReply>(
      'repair-worker.js',
      (reply) => this.change(() => this.receive(reply)),
      (message) => this.change(() => (this.error = message)),
    );
    this.follower = startWorker<BeforeReply>(
      'before-worker.js',
      (reply) => this.change(() => this.receiveBefore(reply)),
      (message) => this.change(() => (this.beforeError ??= message)),
    );
    for (const worker of [this.repairer, this.follower]) worker.postMessage(job);
  }

  stop(): void {
    this.repairer.terminate();
    this.follower.terminate();
  }

  /** A decoder's memory is freed only with its worker, so each is ended as soon as it has nothing left to give. */
  private change(apply: () => void): void {
    apply();
    const isOver = this.error !== undefined || this.result !== undefined;
    const isAwaited = this.error === undefined && this.moments.some(({ stretch, before }) => stretch > 0 && !before);
    if (isOver) this.repairer.terminate();
    if (this.beforeError !== undefined || (isOver && !isAwaited)) this.follower.terminate();
    this.onChange();
  }

  private receive(reply: RepairReply): void {
    if ('progress' in reply) this.advance(reply.progress);
    else if ('notice' in reply) this.notices.push(reply.notice);
    else this.result = reply.result;
  }

  private advance({ readShare, time, levels, added, dropped }: Progress): void {
    [this.readShare, this.time] = [readShare, time];
    for (const level of levels) this.levels.push(level);
    this.moments = [...this.moments.filter(({ index }) => !dropped.includes(index)), ...added];
    const wanted = added.filter(({ stretch }) => stretch > 0).map(({ index }) => index);
    this.follower.postMessage({ frames: this.levels.length, wanted } satisfies BeforeRequest);
  }

  private receiveBefore({ index, before }: BeforeReply): void {
    const moment = this.moments.find((each) => each.index === index);
    if (moment) moment.before = before;
  }
}
