import type { Comparison, Reply, Request, Step } from './messages.js';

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
    this.worker = new Worker('worker.js', { type: 'module' });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    this.worker.onerror = ({ message }) => this.onError(message ?? 'the worker could not start');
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

  private receive(reply: Reply): void {
    if ('error' in reply) return this.onError(reply.error);
    const due = (this.askedAt ?? 0) + (reply.sides[0].image.duration ?? 0) / 1000;
    this.askedAt = undefined;
    this.onStep(reply);
    if (this.playing) this.timer = setTimeout(() => this.step(), due - performance.now());
  }
}
