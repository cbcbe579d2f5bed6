import { startWorker } from '../workers.js';
import type { Comparison, Request, Step } from './messages.js';

/** Asks a worker for one frame after another, at the video's pace. */
export class Player {
  private worker: Worker | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** When the frame that is awaited was asked for, in milliseconds. */
  private askedAt: number | undefined;
  playing = true;

  constructor(
    private readonly onStep: (step: Step) => void,
    private readonly onError: (message: string) => void,
  ) {}

  /** Ending the old worker is the quickest way to stop its decoders and free their memory. */
  start(comparison: Comparison): void {
    this.worker?.terminate();
    this.worker = startWorker<Step>('compare-worker.js', (step) => this.receive(step), this.onError);
    this.ask(comparison);
  }

  setPlaying(playing: boolean): void {
    this.playing = playing;
    clearTimeout(this.timer);
    if (playing) this.step();
  }

  step(): void {
    if (this.askedAt === undefined) this.ask('next');
  }

  private ask(request: Request): void {
    clearTimeout(this.timer);
    this.askedAt = performance.now();
    this.worker?.postMessage(request);
  }

  private receive(step: Step): void {
    const due = (this.askedAt ?? 0) + (step.sides[0].image.duration ?? 0) / 1000;
    this.askedAt = undefined;
    this.onStep(step);
    if (this.playing) this.timer = setTimeout(() => this.step(), due - performance.now());
  }
}
