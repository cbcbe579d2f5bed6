import { isatty } from 'node:tty';
import type { Tally } from '../summary/tally.js';
import { say, status } from './messages.js';
import { count } from '../summary/text.js';

/** Milliseconds between updates: a terminal's line is redrawn, and a log grows by a line each time. */
const TERMINAL_INTERVAL = 200;
const LOG_INTERVAL = 5000;

/** Returns a function that shows a line of progress, unless the last one is too recent and this one is not `urgent`. */
export function progressLine(): (text: () => string, urgent?: boolean) => void {
  const terminal = isatty(2);
  let shown = performance.now();
  return (text, urgent) => {
    const now = performance.now();
    if (!urgent && now - shown < (terminal ? TERMINAL_INTERVAL : LOG_INTERVAL)) return;
    shown = now;
    (terminal ? status : say)(text());
  };
}

/** Returns a function to call after each frame, with the share of the input that has been read if that is known. */
export function progressMeter(tally: Tally): (share: number | undefined) => void {
  const show = progressLine();
  const started = performance.now();
  return (share) =>
    show(() => {
      const done = share === undefined ? '' : `${Math.floor(100 * share)} %: `;
      const rate = Math.round((1000 * tally.frames) / (performance.now() - started));
      return `${done}${count(tally.frames, 'frame')}, ${tally.damagedFrames} damaged, ${rate} a second`;
    });
}
