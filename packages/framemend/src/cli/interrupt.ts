import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { OpenInput } from '@framemend/transport/node';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long the work may keep signals waiting, in milliseconds. */
const MAX_DEAF_MS = 50;
/** A wrapper such as npm passes a terminal's Ctrl-C on, so that it arrives twice. Later than this, it is a second one. */
const ECHO_MS = 1000;

/** The user stopped a job that has an end of its own, so its output is not whole. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super('interrupted');
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Ctrl-C ends live inputs as if their senders had stopped, and makes the work on files throw `Interrupted`. */
export class Interrupter {
  private signal: NodeJS.Signals | undefined;
  private signalledAt = Infinity;
  private listenedAt = performance.now();

  constructor(private readonly inputs: readonly OpenInput[]) {
    for (const signal of SIGNALS) process.on(signal, () => this.receive(signal));
  }

  /** Call between frames. Reading and writing files never returns to the event loop, where signals arrive. */
  async check(): Promise<void> {
    if (performance.now() - this.listenedAt > MAX_DEAF_MS) {
      await setImmediate();
      this.listenedAt = performance.now();
    }
    if (this.signal && !this.inputs.some(({ live }) => live)) throw new Interrupted(this.signal);
  }

  private receive(signal: NodeJS.Signals): void {
    if (performance.now() - this.signalledAt > ECHO_MS) process.exit(new Interrupted(signal).exitCode);
    this.signal = signal;
    this.signalledAt = performance.now();
    for (const input of this.inputs) if (input.live) input.close();
  }
}
