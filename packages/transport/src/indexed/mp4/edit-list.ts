// An edit list (ISO/IEC 14496-12, 8.6.6) says which stretches of a track a player shows, and when.
import { Fields } from './boxes.js';

const EMPTY_EDIT = -1;
/** Each sample is compared with every edit, so only this many are read. */
const MAX_EDITS = 1024;

/** Its times are in the ticks of the track. */
export class EditList {
  /** What to add to a sample's time to put the first edit at its place on the movie's clock. */
  readonly shift: number = 0;
  private readonly shown: { start: number; end: number }[] = [];

  /** `scale` turns the movie's ticks into the track's. The last edit of a `growing` file takes in its fragments. */
  constructor(elst: Uint8Array | undefined, scale: number, growing: boolean) {
    const fields = new Fields(elst);
    const { timeBytes } = fields;
    let delay = 0;
    for (let count = Math.min(fields.count(2 * timeBytes + 4), MAX_EDITS); count > 0; count--) {
      const [length, start] = [fields.unsigned(timeBytes) * scale, fields.signed(timeBytes)];
      fields.skip(4);
      const endless = count === 1 && (growing || length === 0);
      if (start !== EMPTY_EDIT) this.shown.push({ start, end: endless ? Infinity : start + length });
      else if (this.shown.length === 0) delay += length;
    }
    if (this.shown.length > 0) this.shift = Math.round(delay) - this.shown[0].start;
  }

  /** Whether no part of a sample is shown. */
  hides(time: number, duration: number): boolean {
    const meets = ({ start, end }: { start: number; end: number }): boolean =>
      time <= end - Math.min(duration, 1) && (time >= start || time + duration > start);
    return this.shown.length > 0 && !this.shown.some(meets);
  }
}
