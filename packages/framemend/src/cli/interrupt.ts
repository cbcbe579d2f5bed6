import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { OpenInput } from '@framemend/transport/node';
import { notice } from './messages.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long the work may keep signals waiting, in milliseconds. */
const MAX_DEAF_MS = 50;
/** A wrapper such as npm passes a terminal's Ctrl-C on, so that it arrives twice. Later than this, it is a second one. */
const ECHO_MS = 1000;

/**
 * Ctrl-C ends live inputs as if their senders had stopped. Otherwise, or the second time, it exits, which removes
 * unfinished outputs. A handler cannot run while the thread is blocked, so make one only where that is needed.
 */
export class Interrupter {
  private signalledAt: number | undefined;
  private listenedAt = performance.now();

  constructor(private readonly inputs: readonly OpenInput[]) {
    for (const signal of SIGNALS) process.on(signal, this.receive);
  }

  stop(): void {
    for (const signal of SIGNALS) process.off(signal, this.receive);
  }

  /** Call between frames. Reading and writing files seldom returns to the event loop, where signals arrive. */
  async check(): Promise<void> {
    if (performance.now() - this.listenedAt < MAX_DEAF_MS) return;
    await setImmediate();
    this.listenedAt = performance.now();
  }

  private readonly receive = (signal: NodeJS.Signals): void => {
    const live = this.inputs.filter((input) => input.live);
    this.signalledAt ??= performance.now();
    if (live.length === 0 || performance.now() - this.signalledAt > ECHO_MS) {
      notice('interrupted');
      process.exit(128 + constants.signals[signal]);
    }
    for (const input of live) input.close();
  };
}
